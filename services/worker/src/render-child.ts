// The entry point of a render process.

import { describeFailure } from "@framefarm/core";
import type { RenderMessage, RenderRequest } from "./render-protocol.ts";
import { Renderer } from "./renderer.ts";

const PROGRESS_MILLISECONDS = 200;

const renderer = new Renderer();
const send = (message: RenderMessage): void => void process.send?.(message);

process.on("message", async (request: RenderRequest) => {
  let told = 0;
  const onProgress = (frames: number): void => {
    if (performance.now() - told < PROGRESS_MILLISECONDS) return;
    told = performance.now();
    send({ kind: "progress", frames });
  };
  try {
    send({ kind: "done", plan: await renderer.run(request, onProgress) });
  } catch (error) {
    renderer.close();
    send({ kind: "failed", ...describeFailure(error) });
  }
});

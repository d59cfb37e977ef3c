// The entry point of a render process.

import { describeFailure, loadPlugins } from "@framefarm/core";
import type { RenderMessage, RenderRequest } from "./render-protocol.ts";
import { Renderer } from "./renderer.ts";
import { checkLink } from "./served-inputs.ts";

const PROGRESS_MILLISECONDS = 200;

let renderer: Renderer | undefined;
const send = (message: RenderMessage): void => void process.send?.(message);

process.on("message", async (request: RenderRequest) => {
  let told = 0;
  const onProgress = (frames: number): void => {
    if (performance.now() - told < PROGRESS_MILLISECONDS) return;
    told = performance.now();
    send({ kind: "progress", frames });
  };
  try {
    if (renderer?.jobId !== request.jobId) {
      renderer?.close();
      renderer = undefined;
      renderer = new Renderer(request, await loadPlugins(request.plugins));
    }
    const plan = await renderer.run(request, onProgress).finally(checkLink);
    send({ kind: "done", plan, notes: renderer.takeNotes() });
  } catch (error) {
    renderer?.close();
    send({ kind: "failed", ...describeFailure(error), notes: renderer?.takeNotes() ?? [] });
  }
});

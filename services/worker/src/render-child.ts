// The entry point of a render process.

import { describeFailure, loadPlugins } from "@framefarm/core";
import { addon } from "@framefarm/native";
import type { RenderMessage, RenderRequest } from "./render-protocol.ts";
import { Renderer } from "./renderer.ts";
import { checkLink } from "./served-inputs.ts";

const PROGRESS_MILLISECONDS = 200;

let renderer: Renderer | undefined;
const send = (message: RenderMessage): void => void process.send?.(message);

// Now, while it is a spare, so that its job need not wait for FFmpeg to be linked.
addon();

process.on("message", async (request: RenderRequest) => {
  let told = 0;
  const onProgress = (frames: number): void => {
    if (performance.now() - told < PROGRESS_MILLISECONDS) return;
    told = performance.now();
    send({ kind: "progress", frames });
  };
  try {
    renderer ??= new Renderer(request, await loadPlugins(request.plugins));
    const plan = await renderer.run(request, onProgress).finally(checkLink);
    send({ kind: "done", plan, profile: renderer.takeProfile(), notes: renderer.takeNotes() });
  } catch (error) {
    send({ kind: "failed", ...describeFailure(error), notes: renderer?.takeNotes() ?? [] });
  }
});

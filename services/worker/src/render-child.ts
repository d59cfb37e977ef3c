// The entry point of a render process.

import { describeFailure, loadPlugins } from "@framefarm/core";
import { addon } from "@framefarm/native";
import type { PreviewWork } from "./preview-protocol.ts";
import type { PreviewRenderer } from "./preview-renderer.ts";
import type { RenderMessage, RenderRequest } from "./render-protocol.ts";
import { Renderer } from "./renderer.ts";
import { checkLink } from "./served-inputs.ts";

const PROGRESS_MILLISECONDS = 200;

let renderer: Renderer | undefined;
let previewer: PreviewRenderer | undefined;
const send = (message: RenderMessage): void => void process.send?.(message);

// Now, while it is a spare, so that its job need not wait for FFmpeg to be linked.
addon();

process.on("message", async (request: RenderRequest | PreviewWork) => {
  let told = 0;
  const onProgress = (frames: number): void => {
    if (performance.now() - told < PROGRESS_MILLISECONDS) return;
    told = performance.now();
    send({ kind: "progress", frames });
  };
  try {
    if ("view" in request) {
      // Processes for chunks start sooner without it.
      previewer ??= new (await import("./preview-renderer.ts")).PreviewRenderer(await loadPlugins(request.plugins));
      await previewer.run(request).finally(checkLink);
      return send({ kind: "done", notes: [] });
    }
    renderer ??= new Renderer(request, await loadPlugins(request.plugins));
    const plan = await renderer.run(request, onProgress, () => send({ kind: "started" })).finally(checkLink);
    send({ kind: "done", plan, profile: renderer.takeProfile(), notes: renderer.takeNotes() });
  } catch (error) {
    send({ kind: "failed", ...describeFailure(error), notes: renderer?.takeNotes() ?? [] });
  }
});

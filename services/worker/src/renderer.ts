import { posix } from "node:path";
import type { Plan } from "@framefarm/contracts";
import {
  AssetTree,
  Clip,
  InputFiles,
  mediaWriter,
  type OpenScript,
  openScript,
  packetFileAt,
  render,
  requireClip,
  summarize,
  tracksFor,
  tryEncoders,
} from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import type { RenderRequest } from "./render-protocol.ts";

/** Does the work of a render process. */
export class Renderer {
  private warm: { readonly jobId: string; readonly script: OpenScript } | undefined;

  async run(request: RenderRequest, onProgress: (frames: number) => void): Promise<Plan> {
    const { work, output, threads } = request;
    const { value, host } = this.open(request);
    const { video, audio } = tracksFor(requireClip(value), output);
    const destination = packetFileAt(request.target);
    if (work.kind === "probe") {
      // Settings that an encoder refuses then fail the job once, before any chunk is queued.
      for (const track of [new Clip(video, undefined), new Clip(undefined, audio)]) {
        if (track.video || track.audio) tryEncoders(host.engine, mediaWriter(destination, track, output, threads));
      }
    } else if (work.kind === "chunk") {
      const writer = mediaWriter(destination, new Clip(video, undefined), output, threads);
      const part = video?.remap(work.end - work.first, (n) => work.first + n);
      await render(host.engine, new Clip(part, undefined), [writer], { onProgress });
    } else {
      const sound = new Clip(undefined, audio);
      await render(host.engine, sound, [mediaWriter(destination, sound, output, threads)], { onProgress });
    }
    const summary = summarize(new Clip(video, audio));
    return { video: summary.video ?? undefined, audio: summary.audio ?? undefined, indexes: [...host.indexes.stored] };
  }

  private open({ jobId, script, assets, indexFolder, scratchFolder, threads }: RenderRequest): OpenScript {
    if (this.warm?.jobId === jobId) return this.warm.script;
    this.close();
    const onDisk = new Map(assets.map(({ sha256, diskPath }) => [sha256, diskPath]));
    const names = assets.map(({ name, sha256 }) => [name, sha256] as const);
    const tree = new AssetTree(script.path, names, (sha256) => onDisk.get(sha256) ?? "");
    const files = new InputFiles(tree, posix.dirname(script.path));
    const source = { ...script, name: posix.basename(script.path) };
    this.warm = { jobId, script: openScript(source, { filters: FILTERS, files, indexFolder, scratchFolder, threads }) };
    return this.warm.script;
  }

  close(): void {
    this.warm?.script.close();
    this.warm = undefined;
  }
}

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { MOST_PREVIEW_PIXELS } from "@framefarm/contracts/previews";
import {
  ChunkPlayer,
  type Clip,
  describeFailure,
  excerpt,
  type Filter,
  type IndexKey,
  type IndexShelf,
  indexName,
  type OpenScript,
  OutputError,
  requireClip,
  summarize,
  type Video,
} from "@framefarm/core";
import { stillOf } from "@framefarm/filters";
import { ScriptError } from "@framefarm/script";
import { openJobScript } from "./job-script.ts";
import { PREVIEW_FILES, type PreviewVerdict, type PreviewWork } from "./preview-protocol.ts";
import { ServedInputs } from "./served-inputs.ts";
import { WarmEngine } from "./warm-engine.ts";

const INDEX_BYTES = 64 * 2 ** 20;
const LONGEST_MESSAGE = 8000;

interface Graph {
  /** All that its evaluation depends on, but the time. */
  readonly identity: string;
  readonly player: ChunkPlayer;
  readonly notes: Set<string>;
}

/** Shows one owner's scripts in a render process. It keeps the last graph, and from script to script what sources need. */
export class PreviewRenderer {
  /** Oldest first. */
  private readonly indexes = new Map<string, Buffer>();
  private engine: WarmEngine | undefined;
  private graph: Graph | undefined;

  constructor(private readonly pluginFilters: readonly Filter[]) {}

  async run(work: PreviewWork): Promise<void> {
    const verdict = await this.show(work).catch((error: unknown): PreviewVerdict => {
      const { message, permanent, location } = describeFailure(error);
      if (!permanent) throw error;
      this.forget();
      // A check's errors are shown on their lines, which they need not quote.
      const told = !work.view.type && error instanceof ScriptError ? error.message : message;
      return { message: told.slice(0, LONGEST_MESSAGE), location };
    });
    writeFileSync(join(work.scratchFolder, PREVIEW_FILES.verdict), JSON.stringify(verdict));
  }

  private async show(work: PreviewWork): Promise<PreviewVerdict> {
    const { type, maxWidth } = work.view;
    const { player, notes } = this.graphOf(work);
    const clip = clipOf(player.script, work);
    const frame = Math.max(0, Math.min(work.view.frame, (clip.video?.frames ?? 0) - 1));
    if (type) requireShowable(videoOf(clip), maxWidth);
    if (clip.video?.frames) {
      await player.play(
        frame,
        frame + 1,
        () => {},
        async (part, check) => {
          const { engine } = player.script.host;
          const planned = part.frame(0);
          check();
          if (!type) return engine.abandonTurns();
          const [image = ""] = engine.read(stillOf(part, planned, { type, maxWidth }));
          writeFileSync(join(work.scratchFolder, PREVIEW_FILES.image), image);
        },
      );
    }
    return { clip: summarize(clip), frame, notes: [...notes].map((note) => note.slice(0, LONGEST_MESSAGE)) };
  }

  private graphOf(work: PreviewWork): Graph {
    const { script, assets, findings, view } = work;
    // Two jobs may differ only in what Time gives. A draft's time is that of its evaluation.
    const time = view.type === "jpg" ? script.submittedAt : "";
    const identity = JSON.stringify([{ ...script, submittedAt: time }, assets, findings, view.until]);
    if (this.graph?.identity === identity) return this.graph;
    this.forget();
    const notes = new Set<string>();
    const player = new ChunkPlayer(
      () => this.open(work, notes),
      (opened) => videoOf(clipOf(opened, work)),
    );
    player.history = work.history;
    this.graph = { identity, player, notes };
    return this.graph;
  }

  private open(work: PreviewWork, notes: Set<string>): OpenScript {
    if (this.engine?.renew() === false) this.engine = undefined;
    this.engine ??= new WarmEngine({ threads: work.threads });
    const kept = { engine: this.engine, indexes: this.remembering(new ServedInputs(work)), until: work.view.until };
    const discard = (): void => {};
    return openJobScript(work, this.pluginFilters, discard, (note) => notes.add(note), kept);
  }

  private remembering(shelf: IndexShelf): IndexShelf {
    return {
      read: (key: IndexKey) => {
        const bytes = this.indexes.get(indexName(key)) ?? shelf.read(key);
        if (bytes) this.remember(key, bytes);
        return bytes;
      },
      write: (key: IndexKey, bytes: Buffer) => {
        this.remember(key, bytes);
        shelf.write(key, bytes);
      },
    };
  }

  private remember(key: IndexKey, bytes: Buffer): void {
    this.indexes.delete(indexName(key));
    this.indexes.set(indexName(key), bytes);
    let total = [...this.indexes.values()].reduce((sum, { length }) => sum + length, 0);
    for (const [name, { length }] of this.indexes) {
      if (total <= INDEX_BYTES) break;
      this.indexes.delete(name);
      total -= length;
    }
  }

  private forget(): void {
    this.graph?.player.close();
    this.graph = undefined;
  }
}

function clipOf({ value }: OpenScript, { script }: PreviewWork): Clip {
  return excerpt(requireClip(value), script.options.range);
}

function videoOf({ video }: Clip): Video {
  if (!video?.frames) throw new OutputError(video ? "the clip has no frames" : "the clip has no video");
  return video;
}

function requireShowable({ width, height }: Video, maxWidth: number = width): void {
  if (width * height * Math.min(1, maxWidth / width) ** 2 > MOST_PREVIEW_PIXELS)
    throw new OutputError(
      `a preview may have ${MOST_PREVIEW_PIXELS} pixels, and the clip is ${width}x${height}; lower maxWidth`,
    );
}

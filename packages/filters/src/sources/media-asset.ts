import { extname } from "node:path/posix";
import type { CachePolicy, FilterCall, InputFile } from "@framefarm/core";
import {
  type AudioIndex,
  type AudioTrack,
  addon,
  type MediaFile,
  type TrackKind,
  type VideoIndex,
} from "@framefarm/native";
import { Fault } from "@framefarm/script";
import { FrameTable } from "./frame-table.ts";

export interface VideoDecoder {
  /** libav's names, with commas between them. The first that fits the codec is used, else libav's own choice. */
  readonly decoder?: string;
  /** Decode and hash every picture when indexing, even where headers would do. */
  readonly thorough?: boolean;
}

export interface AudioDecoder {
  readonly decoder?: string;
  readonly rate?: number;
  /** As libav writes it, such as `5.1` or `FL+FR`. */
  readonly layout?: string;
  /** How much of the dynamic range compression of AC-3 is applied. */
  readonly drcScale?: number;
  /** By default, holes in the timestamps become silence. */
  readonly fillGaps?: boolean;
}

/** A media file that a script has named, with its indexes. */
export class MediaAsset {
  readonly file: MediaFile;
  private readonly input: Pick<InputFile, "identity">;
  private readonly tables = new Map<string, FrameTable>();

  constructor(
    /** Several names are the parts of one stream, in order. */
    written: string | readonly [string, ...string[]],
    private readonly policy: CachePolicy,
    private readonly call: FilterCall,
  ) {
    const { files } = call.host;
    const [name, ...more] = typeof written === "string" ? [written] : written;
    const [first, rest] = [files.require(name, call.folder), more.map((part) => files.require(part, call.folder))];
    this.input = { identity: [first, ...rest].map(({ identity }) => identity).join("\n") };
    this.file = {
      path: first.sourcePath,
      continuedIn: rest.map(({ sourcePath }) => sourcePath),
      name: files.nameOf(first.path),
    };
  }

  get tracks(): readonly TrackKind[] {
    return this.indexed("tracks", () => addon().listTracks(this.file));
  }

  /** `asked` is a track number, or -1 for the first of its kind. */
  track(kind: "video" | "audio", asked: number): number {
    const { tracks } = this;
    const track = asked < 0 ? tracks.indexOf(kind) : asked;
    if (tracks[track] === kind) return track;
    const list = tracks.map((kind, i) => `${i} is ${kind}`).join(", ");
    throw new Fault(
      `"${this.file.name}" has no ${kind} track${asked < 0 ? "" : ` ${asked}`}${list && ` (track ${list})`}`,
    );
  }

  frameTable(track: number, { decoder = "", thorough = false }: VideoDecoder = {}): FrameTable {
    const key = `${track} ${thorough} ${decoder}`;
    const table = this.tables.get(key) ?? new FrameTable(this.videoIndex(track, { decoder, thorough }));
    this.tables.set(key, table);
    return table;
  }

  /** Warns of what the user might not expect of the track. */
  videoIndex(track: number, { decoder = "", thorough = false }: VideoDecoder = {}): VideoIndex {
    const { host } = this.call;
    const chosen = { file: this.file, track, threads: host.engine.threads, decoder, decoderOptions: {} };
    const index = this.indexed(`video ${track} ${thorough} ${decoder}`, () => addon().indexVideo(chosen, thorough));
    const { pictures, packetCount, damaged, resizedAt, picture } = index;
    const warn = (message: string): void => host.warn(`"${this.file.name}" ${message}`);
    if (damaged) warn("is damaged; the decoder conceals what it can");
    if (pictures.length !== packetCount) {
      warn(
        `has ${packetCount} video packets, which give ${pictures.length} pictures; frames are counted by pictures, and other source filters may count by packets`,
      );
    }
    if (resizedAt > 0)
      warn(
        `changes size at frame ${resizedAt}; such frames are scaled like the first, ${picture.width}x${picture.height}`,
      );
    return index;
  }

  audioTrack(track: number, { decoder = "", rate, layout, drcScale, fillGaps = true }: AudioDecoder): AudioTrack {
    const decoderOptions: Record<string, string> = drcScale === undefined ? {} : { drc_scale: String(drcScale) };
    return { file: this.file, track, threads: 1, decoder, decoderOptions, rate, layout, fillGaps };
  }

  audioIndex(track: number, decoder: AudioDecoder = {}): AudioIndex {
    const chosen = this.audioTrack(track, decoder);
    return this.indexed(`audio ${JSON.stringify({ ...chosen, file: undefined })}`, () => addon().indexAudio(chosen));
  }

  /** When a track's first picture or sample is due, in seconds. */
  startOf(track: number): number {
    const kind = this.tracks[track];
    if (kind === "audio") return this.audioIndex(track).startSeconds;
    if (kind !== "video") throw new Fault(`"${this.file.name}" has no video or audio track ${track}`);
    return this.frameTable(track).startSeconds;
  }

  private indexed<Index>(topic: string, build: () => Index): Index {
    const { host, clock } = this.call;
    // Outside the try: a missing library is not the file's fault.
    const guarded = (): Index => {
      addon();
      try {
        return build();
      } catch (error) {
        throw new Fault(`cannot open "${this.file.name}": ${error instanceof Error ? error.message : error}`);
      }
    };
    // The extension has a say in which demuxer reads the file, so the same bytes may give another index under another.
    const subject = `${topic} ${extname(this.file.name).toLowerCase()}`;
    return clock.excusing(() => host.indexes.get(this.input, subject, this.policy, guarded));
  }
}

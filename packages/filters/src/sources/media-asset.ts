import { extname } from "node:path/posix";
import type { CachePolicy, FilterCall, InputFile } from "@framefarm/core";
import { type AudioIndex, addon, type MediaFile, type TrackKind, type VideoIndex } from "@framefarm/native";
import { Fault } from "@framefarm/script";

/** A media file that a script has named, with its indexes. */
export class MediaAsset {
  readonly file: MediaFile;
  private readonly input: Pick<InputFile, "identity">;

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

  videoIndex(track: number): VideoIndex {
    return this.indexed(`video ${track}`, () => addon().indexVideo(this.file, track, this.call.host.engine.threads));
  }

  audioIndex(track: number): AudioIndex {
    return this.indexed(`audio ${track}`, () => addon().indexAudio(this.file, track));
  }

  /** When a track's first picture or sample is due, in seconds. */
  startOf(track: number): number {
    const kind = this.tracks[track];
    if (kind === "audio") return this.audioIndex(track).startSeconds;
    if (kind !== "video") throw new Fault(`"${this.file.name}" has no video or audio track ${track}`);
    const { times, timeBase } = this.videoIndex(track);
    return ((times[0] || 0) * timeBase.num) / timeBase.den;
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

import { Clip, defineFilter, type FilterCall, type Video } from "@framefarm/core";
import { type ArgumentsOf, bool, Fault, filePath, inert, int, optional, repeated, string } from "@framefarm/script";
import { atConstantRate, lastUpTo } from "./constant-rate.ts";
import { decodedAudio } from "./decoded-audio.ts";
import { type Decoding, decodedVideo, SCALERS } from "./decoded-video.ts";
import type { FrameTable } from "./frame-table.ts";
import { MediaAsset } from "./media-asset.ts";
import { joinedFiles, joinedSegments } from "./segments.ts";
import { utf8 } from "./source-params.ts";
import { type FormatChoice, pixel_type } from "./windows-formats.ts";

const aviParams = {
  audio: optional(bool(), true),
  pixel_type,
  fourCC: inert(string(), "there are no installed codecs to choose among"),
  vtrack: optional(int({ min: 0 }), 0),
  atrack: optional(int({ min: 0 }), 0),
  utf8,
};

export function openMedia(name: string, call: FilterCall): MediaAsset {
  if (/\.(avs|grf)$/i.test(name))
    throw new Fault(`cannot open "${name}": a script is opened with Import, and a filter graph not at all`);
  return new MediaAsset(name, { read: true, write: true }, call);
}

/** A video track in the format that a Windows codec would have been asked for. */
export function codecVideo(
  asset: MediaAsset,
  track: number,
  choose: FormatChoice,
  call: FilterCall,
): { video: Video; table: FrameTable } {
  const decoding: Decoding = { threads: call.host.engine.threads, scaler: SCALERS.BICUBIC };
  const table = asset.frameTable(track, decoding);
  return { table, video: decodedVideo(asset, track, { ...decoding, format: choose(table.picture) }) };
}

/** An AVI file has an empty chunk for each frame that was dropped in capture; the picture before it stays. */
export function withDroppedFrames(video: Video, table: FrameTable): Video {
  const { frames, nominalRate: fps } = table;
  const slotOf = (n: number): number => table.slotOf(n);
  const slots = slotOf(frames - 1) + 1;
  if (slots <= frames) return video;
  return atConstantRate(video, { fps, frames: slots, sourceOf: (n) => lastUpTo(frames, slotOf, n) });
}

function aviClip(name: string, args: ArgumentsOf<typeof aviParams>, call: FilterCall): Clip {
  const asset = openMedia(name, call);
  const ofKind = (wanted: string): number[] => asset.tracks.flatMap((kind, track) => (kind === wanted ? [track] : []));
  const videos = ofKind("video");
  const [vtrack, atrack] = [videos[args.vtrack], args.audio ? ofKind("audio")[args.atrack] : undefined];
  const audio = atrack === undefined ? undefined : decodedAudio(asset, atrack, undefined, call.host);
  if (videos.length === 0 && audio) return new Clip(undefined, audio);
  if (vtrack === undefined)
    throw new Fault(
      `vtrack must be below ${videos.length}, the number of video tracks in "${name}" (got ${args.vtrack})`,
    );
  const { video, table } = codecVideo(asset, vtrack, args.pixel_type, call);
  return new Clip(withDroppedFrames(video, table), audio);
}

export const aviSource = defineFilter({
  name: "AviSource",
  aliases: ["AviFileSource", "OpenDMLSource"],
  summary: "Opens AVI files with FFmpeg's decoders, and joins them. A dropped frame repeats the one before it.",
  params: { filenames: repeated(filePath()), ...aviParams },
  create: (args, call) => joinedFiles(args.filenames, (name) => aviClip(name, args, call)),
});

export const segmentedAviSource = defineFilter({
  name: "SegmentedAviSource",
  summary: "For each name.avi, opens and joins those of name.00.avi to name.99.avi that exist.",
  params: { base_filenames: repeated(string()), ...aviParams },
  create: (args, call) => joinedSegments(args.base_filenames, (name) => aviClip(name, args, call), call),
});

export const wavSource = defineFilter({
  name: "WavSource",
  summary: "Opens the first audio track of each file, and joins them.",
  params: { filenames: repeated(filePath()), utf8 },
  create: ({ filenames }, call) =>
    joinedFiles(filenames, (name) => {
      const asset = openMedia(name, call);
      return new Clip(undefined, decodedAudio(asset, asset.track("audio", -1), undefined, call.host));
    }),
});

// The sources of L-SMASH Works. Old releases have `stacked`, and lack `cachefile`; both orders are declared.

import {
  Clip,
  defineFilter,
  type Filter,
  type FilterCall,
  operation,
  pixelFormatWith,
  type Video,
  withIntProps,
} from "@framefarm/core";
import { type ArgumentsOf, bool, Fault, float, inert, int, optional, refused, string } from "@framefarm/script";
import { askedRate, atConstantRate, dueFrames, rateParams } from "./constant-rate.ts";
import { decodedAudio } from "./decoded-audio.ts";
import { type Decoding, decodedVideo, SCALERS } from "./decoded-video.ts";
import type { FrameTable } from "./frame-table.ts";
import { type AudioDecoder, MediaAsset } from "./media-asset.ts";
import { type FlagsOf, fromFields, honourPulldown, pulledDown } from "./pulldown.ts";
import { CHECKED_SEEKS, cache, cachefile, decoderThreads, source, threads } from "./source-params.ts";
import { exportAspect } from "./source-variables.ts";
import { atStreamRate, repeatsFields } from "./stream-rate.ts";
import { libavFormat } from "./swscale.ts";

const CACHED = { read: true, write: true };
const NEWER = "The same, with the parameters in the order of newer releases.";

/** Counted from 1; 0 is the first of its kind. */
const track = optional(int({ min: 0 }), 0);
const stream_index = optional(int({ min: -1 }), -1);
const decoder = optional(string(), "");
const stacked = optional(bool(), false);
const ff_loglevel = inert(int(), "FFmpeg's words appear only in errors");
const ff_options = refused(string(), "");
const indexing = { cachedir: cachefile, indexingpr: inert(bool(), "indexing prints nothing") };
const seeking = {
  seek_mode: inert(int({ min: 0, max: 2 }), CHECKED_SEEKS),
  seek_threshold: inert(int(), "the index tells when a seek pays"),
  // It would pad the picture with whatever the decoder left there.
  dr: refused(bool(), false),
  ...rateParams(0),
};
const output = {
  format: optional(libavFormat()),
  decoder,
  prefer_hw: inert(int({ min: 0, max: 7 }), "decoding is in software, so that all workers agree"),
  ff_loglevel,
};
const fields = { repeat: optional(bool(), true), dominance: optional(int({ min: 0, max: 2 }), 0) };
const videoParams = { threads: threads(0), ...seeking, ...fields, stacked, ...output };

type VideoArguments = ArgumentsOf<typeof videoParams>;

function decodingOf(args: Pick<VideoArguments, "threads" | "format" | "decoder">, call: FilterCall): Decoding {
  const { format, decoder } = args;
  return {
    threads: decoderThreads(args.threads, call),
    format,
    decoder: decoder || undefined,
    scaler: SCALERS.BICUBIC,
  };
}

function videoOf(asset: MediaAsset, track: number, args: VideoArguments, call: FilterCall): Clip {
  const decoding = decodingOf(args, call);
  const table = asset.frameTable(track, decoding);
  const fps = askedRate(args);
  let video = decodedVideo(asset, track, decoding);
  if (fps) video = atConstantRate(video, dueFrames(table, fps));
  else if (args.repeat && repeatsFields(table)) video = withRepeats(atStreamRate(video, table), table, args.dominance);
  exportAspect(table, "", call);
  return new Clip(args.stacked ? stackedBytes(video) : video, undefined);
}

/** A `dominance` against the stream's is reached by showing one field more at the start. */
function withRepeats(video: Video, table: FrameTable, dominance: number): Video {
  const { frames } = table;
  const flagsOf: FlagsOf = (n) => table.flagsOf(n);
  const topFirst = dominance === 1;
  if (dominance === 0 || topFirst === flagsOf(0).topFieldFirst) return honourPulldown(video, flagsOf);
  const { top, bottom } = pulledDown(frames, flagsOf);
  const sources = topFirst
    ? { top: [0, ...top], bottom: [...bottom, frames - 1] }
    : { top: [...top, frames - 1], bottom: [0, ...bottom] };
  const shifted = fromFields(video, sources, topFirst);
  return shifted.mapProps((props) => withIntProps(props, { _FieldBased: topFirst ? 2 : 1 }));
}

const stackBytes = operation("stackBytes", () => ({}));

function stackedBytes(video: Video): Video {
  if (video.format.bits === 8) return video;
  const format = pixelFormatWith({ ...video.format, bits: 8 });
  if (!format || video.format.sampleBytes !== 2)
    throw new Fault(`stacked needs integer samples (got ${video.format.name})`);
  return video.through(stackBytes, { format, height: 2 * video.height });
}

function largestVideo(asset: MediaAsset, decoding: Decoding): number {
  const area = (track: number): number => {
    const { width, height } = asset.frameTable(track, decoding).picture;
    return width * height;
  };
  const tracks = asset.tracks.flatMap((kind, track) => (kind === "video" ? [track] : []));
  return tracks.sort((a, b) => area(b) - area(a))[0] ?? asset.track("video", -1);
}

/** Messages count tracks as the script does. */
function numberedTrack(asset: MediaAsset, kind: "video" | "audio", number: number): number {
  if (number === 0 || asset.tracks[number - 1] === kind) return asset.track(kind, number - 1);
  const list = asset.tracks.map((kind, i) => `${i + 1} is ${kind}`).join(", ");
  throw new Fault(`"${asset.file.name}" has no ${kind} track ${number} (track ${list})`);
}

const smashHead = { source, track, threads: videoParams.threads, ...seeking };

export const lsmashVideoSource: readonly Filter[] = [
  { ...smashHead, stacked, ...output, ff_options },
  { ...smashHead, ...output, ff_options, stacked },
].map((params, newer) =>
  defineFilter({
    name: "LSMASHVideoSource",
    summary: newer ? NEWER : "Opens a video track, counted from 1, of any file that FFmpeg reads.",
    params,
    create: (args, call) => {
      const asset = new MediaAsset(args.source, CACHED, call);
      return videoOf(asset, numberedTrack(asset, "video", args.track), { ...args, repeat: false, dominance: 0 }, call);
    },
  }),
);

const libavHead = { source, stream_index, threads: videoParams.threads, cache };
const libavTail = { ...indexing, ff_options, rap_verification: inert(bool(), CHECKED_SEEKS) };

export const lwLibavVideoSource: readonly Filter[] = [
  { ...libavHead, ...seeking, ...fields, stacked, ...output, cachefile, ...libavTail },
  { ...libavHead, cachefile, ...seeking, ...fields, ...output, ...libavTail, stacked },
].map((params, newer) =>
  defineFilter({
    name: "LWLibavVideoSource",
    summary: newer ? NEWER : "Opens a video stream, by default the largest, and obeys its pulldown flags.",
    params,
    create: (args, call) => {
      const asset = new MediaAsset(args.source, { read: args.cache, write: args.cache }, call);
      const { stream_index: asked } = args;
      const track = asked < 0 ? largestVideo(asset, decodingOf(args, call)) : asset.track("video", asked);
      return videoOf(asset, track, args, call);
    },
  }),
);

const mixing = { layout: optional(string(), ""), rate: optional(int({ min: 0, max: 768_000 }), 0), decoder };
const drc_scale = optional(float({ min: 0, max: 6 }), 1);

function soundOptions(args: ArgumentsOf<typeof mixing> & { drc_scale: number }): AudioDecoder {
  return {
    layout: args.layout || undefined,
    rate: args.rate || undefined,
    decoder: args.decoder || undefined,
    drcScale: args.drc_scale,
  };
}

export const lsmashAudioSource = defineFilter({
  name: "LSMASHAudioSource",
  summary: "Opens an audio track, counted from 1, and can remix and resample it.",
  params: { source, track, skip_priming: refused(bool(), true), ...mixing, ff_loglevel, drc_scale, ff_options },
  create: (args, call) => {
    const asset = new MediaAsset(args.source, CACHED, call);
    const track = numberedTrack(asset, "audio", args.track);
    return new Clip(undefined, decodedAudio(asset, track, undefined, call.host, soundOptions(args)));
  },
});

const syncing = { av_sync: optional(bool(), false), ...mixing };
const audioTail = { ff_loglevel, ...indexing, drc_scale, ff_options, fill_agaps: optional(int({ min: 0 })) };

export const lwLibavAudioSource: readonly Filter[] = [
  { source, stream_index, cache, ...syncing, cachefile, ...audioTail },
  { source, stream_index, cache, cachefile, ...syncing, ...audioTail },
].map((params, newer) =>
  defineFilter({
    name: "LWLibavAudioSource",
    summary: newer
      ? NEWER
      : "Opens an audio stream; `av_sync` starts it with the video. Holes become silence unless `fill_agaps` is 0.",
    params,
    create: (args, call) => {
      const asset = new MediaAsset(args.source, { read: args.cache, write: args.cache }, call);
      const track = asset.track("audio", args.stream_index);
      const video = asset.tracks.indexOf("video");
      const origin = args.av_sync && video >= 0 ? asset.startOf(video) : undefined;
      const options = { ...soundOptions(args), fillGaps: args.fill_agaps !== 0 };
      return new Clip(undefined, decodedAudio(asset, track, origin, call.host, options));
    },
  }),
);

// FFMS2's sources. Old and new releases order the parameters differently, so some are declared in both orders.

import { type Audio, Clip, defineFilter, type Filter, type FilterCall } from "@framefarm/core";
import {
  type ArgumentsOf,
  bool,
  defineFunction,
  Fault,
  float,
  inert,
  int,
  optional,
  refused,
  string,
} from "@framefarm/script";
import { decodedAudio } from "./decoded-audio.ts";
import { ffmsVideo, videoParams } from "./ffms-video.ts";
import { MediaAsset } from "./media-asset.ts";
import { cache, cachefile, source, utf8 } from "./source-params.ts";
import { exportAudio } from "./source-variables.ts";
import { scalingParams } from "./swscale.ts";

const { fpsnum, fpsden, pp, threads, timecodes, seekmode, rffmode, varprefix } = videoParams;
const track = optional(int({ min: -1 }), -1);
const overwrite = optional(bool(), false);
const adjustdelay = optional(int({ min: -3 }), -1);
const sound = { fill_gaps: optional(int({ min: -1, max: 1 }), -1), drc_scale: optional(float({ min: 0, max: 6 }), 0) };
/** Media may not name other files. */
const references = { enable_drefs: refused(bool(), false), use_absolute_path: refused(bool(), false) };

const audioParams = { adjustdelay, ...sound, varprefix };

/** `adjustdelay` is -3 for the samples as they come, -2 to start at time 0, -1 with the first video track, or a track. */
function ffmsAudio(asset: MediaAsset, asked: number, args: ArgumentsOf<typeof audioParams>, call: FilterCall): Audio {
  const chosen = asset.track("audio", asked);
  const reference = args.adjustdelay === -1 ? asset.tracks.indexOf("video") : args.adjustdelay;
  const origin = args.adjustdelay === -3 ? undefined : reference < 0 ? 0 : asset.startOf(reference);
  const options = { drcScale: args.drc_scale, fillGaps: args.fill_gaps !== 0 };
  const audio = decodedAudio(asset, chosen, origin, call.host, options);
  exportAudio(audio, args.varprefix, call);
  return audio;
}

function open(args: { source: string; cache: boolean; overwrite?: boolean }, call: FilterCall): MediaAsset {
  return new MediaAsset(args.source, { read: args.cache && !args.overwrite, write: args.cache }, call);
}

const NEWER = "The same, with the parameters in the order of newer releases.";

const videoHead = { source, track, cache, cachefile, fpsnum, fpsden };
const videoBody = { threads, timecodes, seekmode, rffmode, ...scalingParams };

export const ffVideoSource: readonly Filter[] = [
  { ...videoHead, pp, ...videoBody, utf8, varprefix },
  { ...videoHead, ...videoBody, varprefix, pp, utf8 },
].map((params, newer) =>
  defineFilter({
    name: "FFVideoSource",
    summary: newer
      ? NEWER
      : "Opens a video track of any file that FFmpeg reads. A `seekmode` below 1 decodes all of it when indexing.",
    params,
    create: (args, call) => new Clip(ffmsVideo(open(args, call), args.track, args, call), undefined),
  }),
);

const audioHead = { source, track, cache, cachefile, adjustdelay };

export const ffAudioSource: readonly Filter[] = [
  { ...audioHead, utf8, varprefix, ...sound },
  { ...audioHead, ...sound, varprefix, utf8 },
].map((params, newer) =>
  defineFilter({
    name: "FFAudioSource",
    summary: newer ? NEWER : "Opens an audio track of any file that FFmpeg reads.",
    params,
    create: (args, call) => new Clip(undefined, ffmsAudio(open(args, call), args.track, args, call)),
  }),
);

const bothHead = { source, vtrack: track, atrack: optional(int(), -2), cache, cachefile, fpsnum, fpsden };
const bothBody = { threads, timecodes, seekmode, overwrite, ...scalingParams, rffmode, adjustdelay };

export const ffmpegSource2: readonly Filter[] = [
  { ...bothHead, pp, ...bothBody, utf8, varprefix, ...references, ...sound },
  { ...bothHead, ...bothBody, ...references, ...sound, varprefix, pp, utf8 },
].map((params, newer) =>
  defineFilter({
    name: "FFmpegSource2",
    aliases: ["FFMS2"],
    summary: newer ? NEWER : "Opens a video track and, with `atrack=-1` or a track number, an audio track.",
    params,
    create: (args, call) => {
      const asset = open(args, call);
      const video = ffmsVideo(asset, args.vtrack, args, call);
      return new Clip(video, args.atrack <= -2 ? undefined : ffmsAudio(asset, args.atrack, args, call));
    },
  }),
);

export const ffImageSource = defineFilter({
  name: "FFImageSource",
  summary: "Opens a picture in any format that FFmpeg reads.",
  params: { source, ...scalingParams, varprefix, utf8 },
  create: (args, call) => {
    const fixed = { fpsnum: -1, fpsden: 1, pp: "", threads: 1, timecodes: "", seekmode: -1, rffmode: 0 };
    return new Clip(ffmsVideo(open({ ...args, cache: false }, call), -1, { ...args, ...fixed }, call), undefined);
  },
});

const indexHead = { source, cachefile, indexmask: optional(int(), -1) };
const errorhandling = refused(int({ min: 0, max: 3 }), 3);
const dumping = { dumpmask: refused(int(), 0), audiofile: inert(string(), "no sound is dumped") };

export const ffIndex: readonly Filter[] = [
  { ...indexHead, ...dumping, errorhandling, overwrite, utf8, ...references },
  { ...indexHead, errorhandling, overwrite, ...references, ...dumping, utf8 },
].map((params, newer) =>
  defineFunction({
    name: "FFIndex",
    summary: newer
      ? NEWER
      : "Indexes the video tracks, and the audio tracks in `indexmask`. It gives 1, or 2 with `overwrite`, whatever was cached.",
    params,
    run: (args, call: FilterCall) => {
      const asset = open({ ...args, cache: true }, call);
      if (asset.tracks.every((kind) => kind === "other")) throw new Fault(`"${args.source}" has no video or audio`);
      for (const [track, kind] of asset.tracks.entries()) {
        if (kind === "video") asset.videoIndex(track);
        if (kind === "audio" && (BigInt(args.indexmask) >> BigInt(track)) & 1n)
          asset.audioIndex(track, { drcScale: 0 });
      }
      return args.overwrite ? 2n : 1n;
    },
  }),
);

import { type Audio, Clip, defineFilter, type FilterCall, requirePixelFormat, type Video } from "@framefarm/core";
import {
  type ArgumentsOf,
  bool,
  choice,
  filePath,
  inert,
  int,
  named,
  optional,
  refine,
  refused,
  string,
} from "@framefarm/script";
import { decodedAudio } from "./decoded-audio.ts";
import { decodedVideo, SCALERS } from "./decoded-video.ts";
import { MediaAsset } from "./media-asset.ts";

const source = named(filePath());
const track = optional(int({ min: -1 }), -1);
const cache = optional(bool(), true);
const cachefile = inert(string(), "indexes are kept in Framefarm's own cache");
const utf8 = inert(bool(), "file names are always Unicode");
const adjustdelay = optional(int({ min: -3 }), -1);

const timing = {
  fpsnum: refused(int(), -1, 0),
  fpsden: refused(int(), 1),
  threads: optional(int({ max: 64 }), -1),
  timecodes: refused(string(), ""),
  seekmode: inert(int({ min: -1, max: 3 }), "every seek is checked against the index"),
};
const rffmode = refused(int(), 0);
const scaling = {
  width: optional(int(), -1),
  height: optional(int(), -1),
  resizer: optional(choice(Object.keys(SCALERS) as (keyof typeof SCALERS)[]), "BICUBIC"),
  colorspace: optional(refine(string(), (name) => (name === "" ? undefined : requirePixelFormat(name)))),
};

function videoOf(
  asset: MediaAsset,
  track: number,
  args: ArgumentsOf<typeof timing & typeof scaling>,
  call: FilterCall,
): Video {
  return decodedVideo(asset, asset.track("video", track), {
    threads: args.threads > 0 ? args.threads : call.host.engine.threads,
    format: args.colorspace,
    width: args.width > 0 ? args.width : undefined,
    height: args.height > 0 ? args.height : undefined,
    scaler: SCALERS[args.resizer],
  });
}

/** `adjust` is -3 for the samples as they come, -2 to start at time 0, -1 with the first video track, or a track. */
function audioOf(asset: MediaAsset, track: number, adjust: number, call: FilterCall): Audio {
  const chosen = asset.track("audio", track);
  const reference = adjust === -1 ? asset.tracks.indexOf("video") : adjust;
  return decodedAudio(
    asset,
    chosen,
    adjust === -3 ? undefined : reference < 0 ? 0 : asset.startOf(reference),
    call.host,
  );
}

export const ffVideoSource = defineFilter({
  name: "FFVideoSource",
  summary: "Opens a video track of any file that FFmpeg reads.",
  params: { source, track, cache, cachefile, ...timing, rffmode, ...scaling, utf8 },
  create: (args, call) => {
    const asset = new MediaAsset(args.source, { read: args.cache, write: args.cache }, call);
    return new Clip(videoOf(asset, args.track, args, call), undefined);
  },
});

export const ffAudioSource = defineFilter({
  name: "FFAudioSource",
  summary: "Opens an audio track of any file that FFmpeg reads.",
  params: { source, track, cache, cachefile, adjustdelay, utf8 },
  create: (args, call) => {
    const asset = new MediaAsset(args.source, { read: args.cache, write: args.cache }, call);
    return new Clip(undefined, audioOf(asset, args.track, args.adjustdelay, call));
  },
});

export const ffmpegSource2 = defineFilter({
  name: "FFmpegSource2",
  aliases: ["FFMS2"],
  summary: "Opens a video track and, with `atrack=-1` or a track number, an audio track.",
  params: {
    source,
    vtrack: track,
    atrack: optional(int({ min: -2 }), -2),
    cache,
    cachefile,
    ...timing,
    overwrite: optional(bool(), false),
    ...scaling,
    rffmode,
    adjustdelay,
    utf8,
  },
  create: (args, call) => {
    const asset = new MediaAsset(args.source, { read: args.cache && !args.overwrite, write: args.cache }, call);
    const video = videoOf(asset, args.vtrack, args, call);
    return new Clip(video, args.atrack === -2 ? undefined : audioOf(asset, args.atrack, args.adjustdelay, call));
  },
});

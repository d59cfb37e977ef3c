import { Clip, defineFilter, type FilterCall, sampleAtFrame, VIDEO_LIMITS, type Video } from "@framefarm/core";
import {
  type ArgumentsOf,
  bool,
  Fault,
  filePath,
  float,
  inert,
  int,
  named,
  optional,
  refine,
  repeated,
  string,
} from "@framefarm/script";
import { floatRate } from "../timeline/frame-rate.ts";
import { codecVideo, openMedia, withDroppedFrames } from "./avi-source.ts";
import { atConstantRate, framesIn, shownFrames } from "./constant-rate.ts";
import { decodedAudio } from "./decoded-audio.ts";
import type { MediaAsset } from "./media-asset.ts";
import { joinedSegments } from "./segments.ts";
import { CHECKED_SEEKS, utf8 } from "./source-params.ts";
import { pixel_type } from "./windows-formats.ts";

const NO_GRAPH = "there is no DirectShow graph";

const graphParams = {
  // 0 is the file's own rate.
  fps: optional(refine(float({ min: 0 }), (fps) => (fps === 0 ? undefined : floatRate().read(fps)))),
  seek: inert(bool(), CHECKED_SEEKS),
  audio: optional(bool(), true),
  video: optional(bool(), true),
  convertfps: optional(bool(), false),
  seekzero: inert(bool(), CHECKED_SEEKS),
  timeout: inert(int(), NO_GRAPH),
  pixel_type,
};

type GraphArguments = ArgumentsOf<typeof graphParams> & { readonly framecount?: number };

function videoOf(asset: MediaAsset, track: number, args: GraphArguments, call: FilterCall): Video {
  const { video: coded, table } = codecVideo(asset, track, args.pixel_type, call);
  let video = /\.avi$/i.test(asset.file.name) ? withDroppedFrames(coded, table) : coded;
  const { fps = video.fps } = args;
  if (args.convertfps) video = atConstantRate(coded, shownFrames(table, fps));
  else if (args.fps) {
    // DirectShow knows only the duration, so the count follows from the rate; the frames still come one by one.
    const frames = framesIn((video.frames * video.fps.den) / video.fps.num, fps);
    video = atConstantRate(video, { fps, frames, sourceOf: (n) => n });
  }
  return args.framecount ? atConstantRate(video, { fps, frames: args.framecount, sourceOf: (n) => n }) : video;
}

function graphClip(name: string, args: GraphArguments, call: FilterCall): Clip {
  if (!args.video && !args.audio) throw new Fault("audio and video cannot both be false");
  const asset = openMedia(name, call);
  const [vtrack, atrack] = [asset.tracks.indexOf("video"), asset.tracks.indexOf("audio")];
  const [hasVideo, hasAudio] = [args.video && vtrack >= 0, args.audio && atrack >= 0];
  if (!hasVideo && !hasAudio) throw new Fault(`"${name}" has no ${args.video ? "video" : "audio"} track`);
  const video = hasVideo ? videoOf(asset, vtrack, args, call) : undefined;
  if (!hasAudio) return new Clip(video, undefined);
  const audio = decodedAudio(asset, atrack, vtrack < 0 ? undefined : asset.startOf(vtrack), call.host);
  const { fps, framecount } = args;
  return new Clip(video, fps && framecount ? audio.slice(0, sampleAtFrame(framecount, fps, audio.rate)) : audio);
}

export const directShowSource = defineFilter({
  name: "DirectShowSource",
  summary: "Opens the picture and sound of any file that FFmpeg reads; `convertfps` makes the rate constant.",
  params: {
    filename: named(filePath()),
    ...graphParams,
    framecount: optional(int({ min: 0, max: VIDEO_LIMITS.frames })),
    logfile: inert(string(), NO_GRAPH),
    logmask: inert(int(), NO_GRAPH),
    utf8,
  },
  create: (args, call) => graphClip(args.filename, args, call),
});

export const segmentedDirectShowSource = defineFilter({
  name: "SegmentedDirectShowSource",
  summary: "For each name.ext, opens and joins those of name.00.ext to name.99.ext that exist.",
  params: { base_filenames: repeated(string()), ...graphParams },
  create: (args, call) => joinedSegments(args.base_filenames, (name) => graphClip(name, args, call), call),
});

import { type FilterCall, RunTimeFilter, sideFilePath, type Video } from "@framefarm/core";
import { type ArgumentsOf, Fault, int, optional, place, string } from "@framefarm/script";
import { askedRate, atConstantRate, nearestFrames, rateParams } from "./constant-rate.ts";
import { decodedVideo, SCALERS } from "./decoded-video.ts";
import type { FrameTable } from "./frame-table.ts";
import type { MediaAsset } from "./media-asset.ts";
import { postprocessed, postprocessing, wantsQuantizers } from "./postprocess.ts";
import { forceFilm, honourPulldown } from "./pulldown.ts";
import { decoderThreads, threads } from "./source-params.ts";
import { exportingFrames, exportVideo, type FrameFacts } from "./source-variables.ts";
import { atStreamRate, repeatsFields } from "./stream-rate.ts";
import { scaled, scalingOf, scalingParams } from "./swscale.ts";

export const videoParams = {
  ...rateParams(-1),
  pp: optional(postprocessing(), ""),
  threads: threads(-1),
  timecodes: optional(string(), ""),
  seekmode: optional(int({ min: -1, max: 3 }), 1),
  rffmode: optional(int({ min: 0, max: 2 }), 0),
  ...scalingParams,
  varprefix: optional(string(), ""),
};

export type VideoArguments = ArgumentsOf<typeof videoParams>;

/** FFMS2's values for a frame that is not one picture of the file, or has no time there. */
const [MIXED_TYPE, NO_TIME] = [(): string => "U", (): number => -1];

export function ffmsVideo(asset: MediaAsset, asked: number, args: VideoArguments, call: FilterCall): Video {
  const track = asset.track("video", asked);
  const scaling = scalingOf(args);
  const decoding = {
    threads: decoderThreads(args.threads, call),
    thorough: args.seekmode <= 0,
    // Postprocessing needs the blocks where they were coded.
    ...(args.pp === "" ? scaling : { scaler: SCALERS.BICUBIC }),
  };
  const table = asset.frameTable(track, decoding);
  let coded = decodedVideo(asset, track, decoding);
  if (args.pp !== "") coded = scaled(postprocessed(coded, args.pp), scaling);
  if (wantsQuantizers(args.pp))
    call.host.warn(`${place(call.at)}: pp is not given the stream's quantizers; add one, as in "${args.pp}/fq:8"`);

  const { video, ...facts } = retimed(coded, table, args, call);
  if (args.timecodes !== "") writeTimecodes(table, args.timecodes, call);
  exportVideo(video, table, args.varprefix, call);
  return exportingFrames(video, facts, args.varprefix, call);
}

function retimed(
  video: Video,
  table: FrameTable,
  args: VideoArguments,
  call: FilterCall,
): FrameFacts & { video: Video } {
  const pictureType = (n: number): string => table.pictureType(n);
  const fps = askedRate(args);
  if (args.rffmode > 0) {
    if (fps) throw new Fault("rffmode and fpsnum cannot be used together");
    if (args.colorspace) throw new Fault("rffmode and colorspace cannot be used together");
    if (args.height > 0 && args.height !== table.picture.height)
      throw new Fault(`with rffmode, height must be the file's ${table.picture.height} (got ${args.height})`);
    if (!repeatsFields(table)) call.host.warn(`${place(call.at)}: rffmode is set, but no picture has an RFF flag`);
    const obey = args.rffmode === 1 ? honourPulldown : forceFilm;
    const shown = obey(atStreamRate(video, table), (n) => table.flagsOf(n));
    return { video: shown, pictureType: MIXED_TYPE, milliseconds: NO_TIME };
  }
  if (!fps) return { video, pictureType, milliseconds: (n) => Math.trunc(millisecondsOf(table, n) + 1e-6) };
  const choice = nearestFrames(table, fps, table.index.timeBase);
  return {
    video: atConstantRate(video, choice),
    pictureType: (n) => pictureType(choice.sourceOf(n)),
    milliseconds: NO_TIME,
  };
}

/** On the file's clock. */
const millisecondsOf = (table: FrameTable, n: number): number => (table.startSeconds + table.secondsOf(n)) * 1000;

function writeTimecodes(table: FrameTable, written: string, call: FilterCall): void {
  const { files } = call.host;
  const path = sideFilePath(files, written, call.folder);
  if (files.used.has(path)) throw new Fault(`timecodes would overwrite "${written}", which the script reads`);
  const lines = Array.from({ length: table.frames }, (_, n) => `${millisecondsOf(table, n).toFixed(2)}\n`);
  const text = `# timecode format v2\n${lines.join("")}`;
  new RunTimeFilter("timecodes", call).write(-1, { path, replace: true, atEnd: false, text });
}

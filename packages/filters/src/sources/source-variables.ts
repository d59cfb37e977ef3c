// The variables in which FFMS2 and L-SMASH Works describe a source.

import {
  type Audio,
  ColorRange,
  type FilterCall,
  intProp,
  Matrix,
  usualChannelMask,
  type Video,
} from "@framefarm/core";
import type { Value } from "@framefarm/script";
import type { FrameTable } from "./frame-table.ts";

function assign(values: Readonly<Record<string, Value>>, prefix: string, { scope }: FilterCall): void {
  for (const [name, value] of Object.entries(values)) scope.set((prefix + name).toLowerCase(), value);
}

export function exportAspect({ sampleAspect: { num, den } }: FrameTable, prefix: string, call: FilterCall): void {
  assign({ FFSAR_NUM: BigInt(num), FFSAR_DEN: BigInt(den) }, prefix, call);
  if (num > 0 && den > 0) assign({ FFSAR: num / den }, prefix, call);
}

export function exportVideo(video: Video, table: FrameTable, prefix: string, call: FilterCall): void {
  exportAspect(table, prefix, call);
  const range = intProp(video.firstProps, "_ColorRange");
  const colors = {
    FFCOLOR_SPACE: BigInt(intProp(video.firstProps, "_Matrix") ?? Matrix.unspecified),
    FFCOLOR_RANGE: range === undefined ? 0n : range === ColorRange.full ? 2n : 1n,
  };
  // The decoder has applied the stream's cropping, and FFMS2 does not read a container's either.
  assign({ ...colors, FFCROP_LEFT: 0n, FFCROP_RIGHT: 0n, FFCROP_TOP: 0n, FFCROP_BOTTOM: 0n }, prefix, call);
  call.scope.setGlobal("ffvar_prefix", prefix);
}

export function exportAudio({ channelMask, channels }: Audio, prefix: string, call: FilterCall): void {
  assign({ FFCHANNEL_LAYOUT: BigInt(channelMask ?? usualChannelMask(channels) ?? 0) }, prefix, call);
  call.scope.setGlobal("ffvar_prefix", prefix);
}

export interface FrameFacts {
  readonly pictureType: (n: number) => string;
  readonly milliseconds: (n: number) => number;
}

/** `video`, setting FFPICT_TYPE and FFVFR_TIME whenever a frame is taken from it. */
export function exportingFrames(video: Video, facts: FrameFacts, prefix: string, call: FilterCall): Video {
  const variable = (name: string, valueAt: (n: number) => number): ((n: number) => void) => {
    const set = call.host.runTime.sourceVariable(prefix + name, BigInt(valueAt(0)), call.environment);
    return (n) => set(BigInt(valueAt(n)));
  };
  const setType = variable("FFPICT_TYPE", (n) => facts.pictureType(n).charCodeAt(0));
  const setTime = variable("FFVFR_TIME", facts.milliseconds);
  return video.with({
    frame: (n) => {
      setType(n);
      setTime(n);
      return video.frame(n);
    },
  });
}

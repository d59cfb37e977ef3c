import { type Fraction, fraction, type Video } from "@framefarm/core";
import type { FrameTable } from "./frame-table.ts";
import { pulledDown } from "./pulldown.ts";

/** Those that MPEG-2 can state. */
const MPEG_RATES = [24, 30, 60]
  .flatMap((whole) => [fraction(whole * 1000, 1001), fraction(whole, 1)])
  .concat(fraction(25, 1), fraction(50, 1));

export function repeatsFields(table: FrameTable): boolean {
  for (let n = 0; n < table.frames; n++) if (table.flagsOf(n).repeatsField) return true;
  return false;
}

/** `video` with the rate at which its fields are shown once the pulldown flags are obeyed. */
export function atStreamRate(video: Video, table: FrameTable): Video {
  return video.with({ fps: repeatsFields(table) ? streamRate(table) : video.fps, timing: undefined });
}

function streamRate(table: FrameTable): Fraction {
  const { frames, nominalRate } = table;
  const shown = pulledDown(frames, (n) => table.flagsOf(n)).top.length;
  const measured = shown / table.secondsOf(frames);
  const error = ({ num, den }: Fraction): number => Math.abs(num / den / measured - 1);
  // The length of the last picture is a guess, so in a short stream 30 cannot be told from 29.97, the likelier.
  const fitting = [nominalRate, ...MPEG_RATES].find((rate) => error(rate) < 1.5 / shown + 1e-4);
  // An elementary stream has no timestamps to measure.
  return fitting ?? nominalRate;
}

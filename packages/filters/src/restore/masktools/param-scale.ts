import type { PixelFormat } from "@framefarm/core";
import { peakOf } from "../../expr/depth-scaling.ts";
import type { SharedArguments } from "./shared-params.ts";

type Scale = SharedArguments["paramscale"];

const centreOf = (bits: number): number => (bits === 32 ? 0 : 2 ** (bits - 1));

/** A number that is written for the depth `scale`, as a sample value. `full` stretches it, and `chroma` centres it. */
export function toSampleValue(
  value: number,
  scale: Scale,
  { bits, peak }: PixelFormat,
  { full, chroma }: { readonly full: boolean; readonly chroma: boolean },
): number {
  const from = scale === "none" || scale === "" ? bits : Number(scale.slice(1));
  const scaled = (): number => {
    if (from === bits) return value;
    if (from === 32 || bits === 32 || full) {
      const [zero, target] = chroma ? [centreOf(from), centreOf(bits)] : [0, 0];
      return Math.fround(Math.fround((value - zero) / peakOf(from)) * peak) + target;
    }
    return Math.abs(value) === peakOf(from) ? Math.sign(value) * peak : value * 2 ** (bits - from);
  };
  return bits === 32 ? scaled() : Math.max(-peak, Math.min(peak, Math.trunc(scaled())));
}

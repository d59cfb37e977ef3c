import type { FilterCall, Video } from "@framefarm/core";
import { Fault } from "@framefarm/script";
import { callFilter, type NamedArguments } from "../../call-filter.ts";
import { atDepth } from "./plane-coding.ts";

/** Gives a mask of a grey track's edges, at its depth. The threshold is for 8 bits. */
export type EdgeFinder = (video: Video, threshold: number) => Video;

const MT_EDGE_MODES = ["sobel", "roberts", "laplace", "prewitt", "hprewitt", "cartoon", "min/max"];
/** For each type of TEMmod. A lower one would round to 0, which asks for the gradient itself. */
const LEAST_THRESHOLDS = [0.36, 0.01, 0.25, 0.02, 0.125];

function detectorNamed(call: FilterCall, mtype: string): EdgeFinder {
  const name = mtype.trim().toLowerCase();
  const apply = (filter: string, video: Video, named?: NamedArguments): Video =>
    callFilter(call, filter, [video], named);
  if (/^temmod[1-5]?$/.test(name)) {
    const type = BigInt(name.slice("temmod".length) || 4);
    const least = LEAST_THRESHOLDS[Number(type) - 1] ?? 0;
    return (video, threshold) => apply("TEMmod", video, { threshY: Math.max(threshold, least), type });
  }
  if (name === "tcannymod") {
    return (video, threshold) => {
      // Canny's edges are one sample wide, and have gaps.
      const thin = apply("TCannyMod", video, { t_h: threshold, t_l: threshold });
      return apply("mt_inpand", apply("mt_inflate", apply("mt_expand", thin, { mode: "both" })), { mode: "both" });
    };
  }
  if (MT_EDGE_MODES.includes(name) || /^[-+\d][-+\d.\s]*$/.test(name)) {
    return (video, threshold) => {
      const level = BigInt(Math.min(Math.round(threshold), 255));
      return apply("mt_edge", video, { mode: name, thY1: level, thY2: level });
    };
  }
  throw new Fault(
    `mtype must be TEMmod, TEMmod1 to TEMmod5, TCannyMod, ${MT_EDGE_MODES.join(", ")} or a kernel for mt_edge (got "${mtype}")`,
  );
}

export function edgeFinderNamed(call: FilterCall, mtype: string): EdgeFinder {
  const detect = detectorNamed(call, mtype);
  return (video, threshold) =>
    atDepth(callFilter(call, "mt_inflate", [detect(atDepth(video, 8), threshold)]), video.format.bits, true);
}

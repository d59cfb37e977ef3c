import { operation, type PlaneLayout, type Video } from "@framefarm/core";
import type { ResampleAxis } from "@framefarm/native";
import { Fault } from "@framefarm/script";
import type { Impulse } from "./impulse.ts";
import { scaledProps } from "./scaled-props.ts";
import { mirrored, resizeAxis } from "./weights.ts";

/** In the order of the values of `_ChromaLocation`. */
export const CHROMA_LOCATIONS = ["left", "center", "top_left", "top", "bottom_left", "bottom", "dv"] as const;
export type ChromaLocation = (typeof CHROMA_LOCATIONS)[number];

/** One direction of a resize, in luma samples. */
export interface Stretch {
  readonly start: number;
  readonly length: number;
  readonly size: number;
  /** Filter even if nothing moves. */
  readonly force?: boolean;
}

export interface Resizing {
  readonly impulse: Impulse;
  readonly x: Stretch;
  readonly y: Stretch;
  /** False keeps the first sample in place, instead of the picture's centre. */
  readonly keepCenter: boolean;
  readonly chromaLocation: ChromaLocation;
}

const MOST_WEIGHTS = 2 ** 25;

export function resize(video: Video, { impulse, x, y, keepCenter, chromaLocation }: Resizing): Video {
  const moves = ({ start, length, size, force }: Stretch, was: number): boolean => {
    if (!(length > 0)) throw new Fault(`the source area must not be empty (got a side of ${length})`);
    if (2 * impulse.support * Math.max(length, size) > MOST_WEIGHTS)
      throw new Fault("the source area or the number of taps is too large");
    return force || start !== 0 || length !== was || size !== was;
  };
  const [horizontal, vertical] = [moves(x, video.width), moves(y, video.height)];
  if (!horizontal && !vertical) return video;

  const axis = ({ start, length, size }: Stretch, was: number, shift: number, siting: number): ResampleAxis => {
    const span = { start: start / 2 ** shift, length: length / 2 ** shift, siting: keepCenter ? siting : 0 };
    return resizeAxis(impulse, { ...span, sourceSize: was >> shift, targetSize: size >> shift });
  };
  const down = (plane: PlaneLayout): ResampleAxis => {
    const siting = plane.subsampleY === 1 ? verticalSiting(chromaLocation) : 0.5;
    if (!(video.format.packed && video.format.family === "rgb")) return axis(y, video.height, plane.subsampleY, siting);
    // AviSynth stores packed RGB bottom row first, and resizes it that way.
    return mirrored(axis({ ...y, start: video.height - y.start - y.length }, video.height, 0, siting));
  };
  const across = ({ subsampleX }: PlaneLayout): ResampleAxis => {
    const onLeft = chromaLocation.endsWith("left") || chromaLocation === "dv";
    return axis(x, video.width, subsampleX, onLeft ? 0.5 / 2 ** subsampleX : 0.5);
  };
  // AviSynth keeps the larger of the two possible intermediate pictures.
  const verticalFirst = y.length * x.size < x.length * y.size;
  return resample(video, x.size, y.size, verticalFirst, (plane) => ({
    horizontal: horizontal ? across(plane) : undefined,
    vertical: vertical ? down(plane) : undefined,
  })).mapProps(scaledProps(x, y, !vertical));
}

function verticalSiting(location: ChromaLocation): number {
  return location.startsWith("top") || location === "dv" ? 0.25 : location.startsWith("bottom") ? 0.75 : 0.5;
}

/** `axes` is asked once for the chroma planes and once for the others. */
export function resample(
  video: Video,
  width: number,
  height: number,
  verticalFirst: boolean,
  axes: (plane: PlaneLayout) => { horizontal?: ResampleAxis; vertical?: ResampleAxis },
): Video {
  const { sampleBytes, peak, planes } = video.format;
  const params = () => {
    const known = new Map<boolean, ReturnType<typeof axes>>();
    const shared = (plane: PlaneLayout) => {
      const result = known.get(plane.chroma) ?? axes(plane);
      known.set(plane.chroma, result);
      return result;
    };
    return { sampleBytes, peak, verticalFirst, planes: planes.map(shared) };
  };
  return video.through(operation("resample", params), { width, height });
}

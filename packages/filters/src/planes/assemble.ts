import {
  operation,
  Picture,
  type PixelFormat,
  type PlaneLayout,
  type PlaneName,
  type Video,
  type VideoInfo,
} from "@framefarm/core";
import { Fault } from "@framefarm/script";
import { wholePlanes } from "./plane-windows.ts";

/** One plane of a track. */
export interface TrackPlane {
  readonly video: Video;
  readonly index: number;
  readonly width: number;
  readonly height: number;
  /** The parameter that gave the track, for messages. */
  readonly param: string;
}

/** A number stands for a flat plane of that sample value. */
export type PlaneSource = TrackPlane | number;

export function hasPlane({ planes }: PixelFormat, name: string): boolean {
  return planes.some((plane) => plane.name === name);
}

export function planeOf(param: string, video: Video, name: string): TrackPlane {
  const { format } = video;
  const index = format.planes.findIndex((plane) => plane.name === name);
  const window = wholePlanes(video)[index];
  if (window) return { video, index, width: window.width, height: window.height, param };
  throw new Fault(`${param} has no ${name} plane (${format.name} has ${planeNames(format).join(", ")})`);
}

/** In the order in which scripts list them. */
export function planeNames(format: PixelFormat): PlaneName[] {
  return (["Y", "U", "V", "R", "G", "B", "A"] as const).filter((name) => hasPlane(format, name));
}

/** What a plane holds if nothing is put into it: no colour, full opacity, and otherwise 0. */
export function neutralLevel({ bits, peak }: PixelFormat, { name, chroma }: PlaneLayout): number {
  if (name === "A") return peak;
  return chroma && bits < 32 ? 2 ** (bits - 1) : 0;
}

/**
 * A track like `base` but for `changes`, whose planes are those that `sourceOf` names. No sample is copied, and all
 * frames share the flat planes.
 */
export function assemble(
  base: Video,
  changes: Partial<VideoInfo>,
  sourceOf: (plane: PlaneLayout, index: number) => PlaneSource,
): Video {
  const target = base.with(changes);
  const { format } = target;
  const sources = format.planes.map(sourceOf);
  const tracks = [...new Set(sources.flatMap((source) => (typeof source === "number" ? [] : [source.video])))];
  const flats: { width: number; height: number; background: number; rectangles: [] }[] = [];
  const planes = wholePlanes(target).map((window, i) => {
    const { width, height } = window;
    const source = sources[i] ?? 0;
    if (typeof source === "number") {
      flats.push({ width, height, background: source, rectangles: [] });
      return { ...window, input: tracks.length, plane: flats.length - 1 };
    }
    const { video, param } = source;
    if (video.format.bits !== format.bits) {
      throw new Fault(`${param} must have ${format.bits} bits to give ${format.name} (got ${video.format.name})`);
    }
    if (source.width !== width || source.height !== height) {
      const needs = `the ${format.planes[i]?.name} plane of ${format.name} needs ${width}x${height} samples`;
      throw new Fault(`${needs} (got ${source.width}x${source.height} from ${param})`);
    }
    return { ...window, input: tracks.indexOf(video), plane: source.index };
  });
  const paint = operation("paint", () => ({ sampleBytes: format.sampleBytes, planes: flats }));
  const painted = flats.length > 0 ? [new Picture(paint)] : [];
  const view = operation("view", () => ({ planes }));
  return target.with({
    frame: (n) => {
      const { props } = base.frame(n);
      return { picture: new Picture(view, [...tracks.map((track) => track.frame(n).picture), ...painted]), props };
    },
  });
}

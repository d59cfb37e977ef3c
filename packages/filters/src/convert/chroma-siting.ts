import { intProp, type PixelFormat, type Video } from "@framefarm/core";
import { choice, Fault, type Param, refine } from "@framefarm/script";
import { CHROMA_LOCATIONS, type ChromaLocation } from "../resize/resample.ts";

const ALIASES = { mpeg1: "center", jpeg: "center", mpeg2: "left", auto: undefined, "": undefined } as const;
const isAlias = (name: string): name is keyof typeof ALIASES => name in ALIASES;

export function placementParam(): Param<ChromaLocation | undefined> {
  return refine(choice(["auto", "", ...CHROMA_LOCATIONS, "mpeg1", "mpeg2", "jpeg"]), (name) =>
    isAlias(name) ? ALIASES[name] : name,
  );
}

/** 4:2:0 and 4:2:2 have a choice of places for chroma; in other formats it lies on the first luma sample. */
export const isPlaceable = ({ subsampleX }: PixelFormat): boolean => subsampleX === 1;

export function taggedLocation(video: Video): ChromaLocation {
  return CHROMA_LOCATIONS[intProp(video.firstProps, "_ChromaLocation") ?? 0] ?? "left";
}

export function checkLocation(parameter: string, location: ChromaLocation, format: PixelFormat): void {
  if (format.subsampleX === 0 || format.subsampleY > 0) return;
  const allowed = CHROMA_LOCATIONS.filter(
    (name) => name.endsWith("left") || (name === "center" && isPlaceable(format)),
  );
  if (!allowed.includes(location))
    throw new Fault(`${parameter} must be one of ${allowed.join(", ")} for ${format.name} (got "${location}")`);
}

/** Where the first sample of U or V lies, in luma samples of the frame or of its field 0 (top) or 1. */
export function chromaOrigin(
  format: PixelFormat,
  location: ChromaLocation,
  plane: "U" | "V",
  field: number | undefined,
): { x: number; y: number } {
  if (!isPlaceable(format)) return { x: 0, y: 0 };
  const x = location.endsWith("left") || location === "dv" ? 0 : 0.5;
  if (format.subsampleY === 0) return { x, y: 0 };
  // PAL DV has V and U on alternate lines.
  if (location === "dv") return { x, y: plane === "U" ? 1 : 0 };
  const y = location.startsWith("top") ? 0 : location.startsWith("bottom") ? 1 : 0.5;
  return { x, y: field === undefined ? y : (y + field) / 2 };
}

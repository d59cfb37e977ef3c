import { NO_PROPS, type PlaneLayout, requirePixelFormat, type Video } from "@framefarm/core";
import { choice, optional } from "@framefarm/script";
import { cropped } from "../../geometry/crop.ts";
import { assemble, planeOf } from "../../planes/assemble.ts";
import { type Impulse, point } from "../../resize/impulse.ts";
import { resize, type Stretch } from "../../resize/resample.ts";

/** Where the picture lies along one direction of a plane, in samples. Sample i stands at i + siting. */
export interface Extent {
  readonly start: number;
  readonly length: number;
  readonly siting: number;
}

/**
 * One plane as a grey track, which knows where the picture lies on it. Steps that move the picture only record that,
 * and `fitted` makes up for all of them in one resampling.
 */
export interface Sheet {
  readonly video: Video;
  readonly plane: PlaneLayout;
  readonly x: Extent;
  readonly y: Extent;
  /** Of the same size: where EEDI3 is to work. */
  readonly mask?: Video | undefined;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Margins {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export const cplace = optional(choice(["MPEG1", "MPEG2"]), "MPEG2");

export function sizeOn({ subsampleX, subsampleY }: PlaneLayout, { width, height }: Size): Size {
  return { width: width >> subsampleX, height: height >> subsampleY };
}

/** A progressive track without properties, which would overrule the field that a deinterlacer is told to keep. */
export function greyPlane(video: Video, plane: PlaneLayout): Video {
  const changes = { ...sizeOn(plane, video), format: requirePixelFormat(`Y${video.format.bits}`), fieldBased: false };
  return assemble(video, changes, () => planeOf("clip", video, plane.name)).mapProps(() => NO_PROPS);
}

export function sheetOf(video: Video, plane: PlaneLayout, placement: string): Sheet {
  const siting = placement === "MPEG2" ? 0.5 / 2 ** plane.subsampleX : 0.5;
  return {
    video,
    plane,
    x: { start: 0, length: video.width, siting },
    y: { start: 0, length: video.height, siting: 0.5 },
  };
}

export function mapSheet(sheet: Sheet, change: (video: Video) => Video): Sheet {
  return { ...sheet, video: change(sheet.video), mask: sheet.mask && change(sheet.mask) };
}

export function moved(extent: Extent, by: number): Extent {
  return { ...extent, start: extent.start + by };
}

export function stretched(video: Video, impulse: Impulse, x: Stretch, y: Stretch): Video {
  return resize(video, { impulse, x, y, keepCenter: true, chromaLocation: "center" });
}

/** The picture, filling a plane of this size. */
export function fitted({ video, plane, x, y }: Sheet, { width, height }: Size, impulse: Impulse): Sheet {
  const stretch = ({ start, length, siting }: Extent, size: number): Stretch => {
    // PointResize takes no notice of where samples stand.
    const offCentre = impulse === point ? 0 : (siting - 0.5) * (length / size - 1);
    return { start: start + offCentre, length, size };
  };
  return {
    video: stretched(video, impulse, stretch(x, width), stretch(y, height)),
    plane,
    x: { ...x, start: 0, length: width },
    y: { ...y, start: 0, length: height },
  };
}

/** Repeats the outermost samples. */
export function padded(sheet: Sheet, { left, top, right, bottom }: Margins): Sheet {
  const grown = (before: number, size: number): Stretch => ({ start: -before, length: size, size });
  const pad = (video: Video): Video =>
    stretched(video, point, grown(left, left + video.width + right), grown(top, top + video.height + bottom));
  return { ...mapSheet(sheet, pad), x: moved(sheet.x, left), y: moved(sheet.y, top) };
}

/** Takes off what `padded` added, after the sheet has grown by these factors. */
export function unpadded(sheet: Sheet, margins: Margins, factorX: number, factorY: number): Sheet {
  const [left, top] = [margins.left * factorX, margins.top * factorY];
  const width = sheet.video.width - left - margins.right * factorX;
  const height = sheet.video.height - top - margins.bottom * factorY;
  const inner = mapSheet(sheet, (video) => cropped(video, { left, top, width, height }));
  return { ...inner, x: moved(sheet.x, -left), y: moved(sheet.y, -top) };
}

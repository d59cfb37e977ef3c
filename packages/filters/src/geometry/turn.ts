import {
  checkChromaGrid,
  defineFilter,
  type Filter,
  type Frame,
  type FrameProps,
  fieldOrderOf,
  type Operation,
  operation,
  Picture,
  sampleAspectOf,
  type Video,
  videoClip,
  withIntProps,
} from "@framefarm/core";
import type { ResampleAxis } from "@framefarm/native";
import { cubic } from "../resize/impulse.ts";
import { foldedAxis, resizeAxis } from "../resize/weights.ts";
import { upsideDown } from "./flip.ts";

const TRANSPOSE = operation("transpose", () => ({}));
const MITCHELL = cubic(1 / 3, 1 / 3);

function bicubicAxis(sourceSize: number, targetSize: number): ResampleAxis {
  return resizeAxis(MITCHELL, { sourceSize, targetSize, start: 0, length: sourceSize, siting: 0.5 });
}

/** Repeats samples to grow, and averages pairs to shrink. */
function boxAxis(sourceSize: number, targetSize: number): ResampleAxis {
  return foldedAxis(sourceSize, targetSize, Math.ceil(sourceSize / targetSize), (weights, output) => {
    weights.fill(1);
    return Math.floor((output * sourceSize) / targetSize);
  });
}

/** Exchanges the two directions' subsampling, for the transposition to exchange back. AviSynth treats YUY2 more crudely. */
function crosswiseChroma({ format, width, height }: Video): Operation {
  const { sampleBytes, peak, subsampleX: x, subsampleY: y } = format;
  const axis = format.packed ? boxAxis : bicubicAxis;
  return operation("resample", () => {
    const axes = { horizontal: axis(width >> x, width >> y), vertical: axis(height >> y, height >> x) };
    return { sampleBytes, peak, verticalFirst: false, planes: format.planes.map(({ chroma }) => (chroma ? axes : {})) };
  });
}

/** Pixels turn too, and the fields are no longer rows. */
function turnedProps(props: FrameProps): FrameProps {
  const aspect = sampleAspectOf(props);
  return withIntProps(props, {
    ...(aspect && { _SARNum: aspect.den, _SARDen: aspect.num }),
    ...(fieldOrderOf(props) && { _FieldBased: 0 }),
  });
}

function transposed(video: Video): Video {
  const { format, width, height } = video;
  checkChromaGrid("height", height, format, "x");
  const chroma = format.subsampleX === format.subsampleY ? undefined : crosswiseChroma(video);
  const frame = (n: number): Frame => {
    const { picture, props } = video.frame(n);
    return { picture: new Picture(TRANSPOSE, [chroma ? new Picture(chroma, [picture]) : picture]), props };
  };
  return video.with({ width: height, height: width, frame }).mapProps(turnedProps);
}

function quarterTurn(name: string, direction: string, turn: (video: Video) => Video): Filter {
  return defineFilter({
    name,
    summary: `Rotates the picture a quarter turn ${direction}. The chroma of 4:2:2 and 4:1:1 is resampled.`,
    params: { clip: videoClip() },
    create: ({ clip }) => clip.withVideo(turn(clip.video)),
  });
}

export const turnLeft = quarterTurn("TurnLeft", "anticlockwise", (video) => upsideDown(transposed(video)));
export const turnRight = quarterTurn("TurnRight", "clockwise", (video) => transposed(upsideDown(video)));

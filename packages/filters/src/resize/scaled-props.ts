import {
  codedAspect,
  exactRatio,
  type FrameProps,
  fieldOrderOf,
  fraction,
  sampleAspectOf,
  withIntProps,
} from "@framefarm/core";

/** Scripts resize to round sizes such as 640x480 or 1024x576, which miss the exact aspect by up to this much. */
const NEARLY_SQUARE = 0.03;

/** In one direction, `length` samples of the source become `size`. */
export interface Scale {
  readonly length: number;
  readonly size: number;
}

/**
 * The properties of a scaled frame. Pixels that are not square change shape so that the picture keeps its own; square
 * ones stay square, as the script then means to stretch. Without `keepsFields` the frame is no longer interlaced.
 */
export function scaledProps(x: Scale, y: Scale, keepsFields: boolean): (props: FrameProps) => FrameProps {
  const [[xNum, xDen], [yNum, yDen]] = [exactRatio(x.length), exactRatio(y.length)];
  const [wider, taller] = [xNum * yDen * BigInt(y.size), yNum * xDen * BigInt(x.size)];
  return (given) => {
    const props = !keepsFields && fieldOrderOf(given) ? withIntProps(given, { _FieldBased: 0 }) : given;
    const aspect = wider === taller ? undefined : sampleAspectOf(props);
    if (!aspect || aspect.num === aspect.den) return props;
    const { num, den } = codedAspect(fraction(BigInt(aspect.num) * wider, BigInt(aspect.den) * taller));
    const square = Math.abs(num / den - 1) <= NEARLY_SQUARE;
    return withIntProps(props, square ? { _SARNum: 1, _SARDen: 1 } : { _SARNum: num, _SARDen: den });
  };
}

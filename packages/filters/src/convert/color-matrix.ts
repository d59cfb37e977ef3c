import { Matrix, operation, type Video, withIntProps } from "@framefarm/core";
import { type ColorChange, type LumaWeights, rangeCode } from "./color-space.ts";
import { formatLike } from "./format-like.ts";

/** Black, the distance from there to white, neutral chroma, and the distance from there to the most saturated. */
function levelsOf(bits: number, full: boolean) {
  const step = bits === 32 ? 1 / 255 : 2 ** (bits - 8);
  const peak = bits === 32 ? 1 : 2 ** bits - 1;
  const neutral = bits === 32 ? 0 : 128 * step;
  if (!full) return { black: 16 * step, span: 219 * step, neutral, reach: 112 * step };
  return { black: 0, span: peak, neutral, reach: bits === 8 ? 127 : peak / 2 };
}

/** At 8 bits AviSynth+ has fixed-point weights, for an RGB span that is half a step too long. Floats sum them exactly. */
function weightScale(bits: number, fractionBits: number) {
  const one = 2 ** fractionBits;
  return bits === 8
    ? { excess: 0.5, round: (weight: number) => Math.trunc(weight * one + 0.5) / one }
    : { excess: 0, round: (weight: number) => weight };
}

/** Rows Y, U and V of columns G, B and R, with chroma from -1 to 1. */
function encoding({ red, blue }: LumaWeights): number[][] {
  const green = 1 - red - blue;
  return [
    [green, blue, red],
    [green / (blue - 1), 1, red / (blue - 1)],
    [green / (red - 1), blue / (red - 1), 1],
  ];
}

/** The inverse of `encoding`. */
function decoding({ red, blue }: LumaWeights): number[][] {
  const green = 1 - red - blue;
  return [
    [1, ((blue - 1) * blue) / green, ((red - 1) * red) / green],
    [1, 1 - blue, 0],
    [1, 0, 1 - red],
  ];
}

const UNBOUNDED = { low: -Infinity, high: Infinity };

/** From 4:4:4 to planar RGB. Float samples are kept within their nominal range if `clamped`. */
export function yuvToRgb(video: Video, { weights, fromFull, toFull }: ColorChange, clamped = true): Video {
  const { bits, peak } = video.format;
  const [from, to] = [levelsOf(bits, fromFull), levelsOf(bits, toFull)];
  const { excess, round } = weightScale(bits, 13);
  const rows = decoding(weights).map((row) => ({
    weights: row.map((weight, i) => round((weight * (to.span + excess)) / (i === 0 ? from.span : from.reach))),
    bias: to.black + (bits === 32 ? 0 : 0.5),
    ...(bits === 32 && !clamped ? UNBOUNDED : { low: 0, high: peak }),
  }));
  const matrix = operation("colorMatrix", () => ({ zeros: [from.black, from.neutral, from.neutral], rows }));
  const tags = { _Matrix: Matrix.rgb, _ColorRange: rangeCode(toFull), _ChromaLocation: undefined };
  return video
    .through(matrix, { format: formatLike(video.format, { family: "rgb" }) })
    .mapProps((props) => withIntProps(props, tags));
}

/** From planar RGB to 4:4:4, or to grey. */
export function rgbToYuv(video: Video, family: "yuv" | "gray", change: ColorChange, clamped = true): Video {
  const { bits, peak } = video.format;
  const [from, to] = [levelsOf(bits, change.fromFull), levelsOf(bits, change.toFull)];
  const { excess, round } = weightScale(bits, 15);
  const rows = encoding(change.weights).map((row, plane) => {
    const chroma = plane > 0;
    const [green = 0, blue = 0, red = 0] = row.map((weight) =>
      round((weight * (chroma ? to.reach : to.span)) / (from.span + excess)),
    );
    const keepsGrey = !chroma && change.fromFull && change.toFull;
    const low = bits === 32 && chroma ? -0.5 : 0;
    return {
      weights: [keepsGrey ? 1 - blue - red : green, blue, red],
      bias: (chroma ? to.neutral : to.black) + (bits === 32 ? 0 : 0.5),
      ...(bits === 32 && !clamped ? UNBOUNDED : { low, high: low + peak }),
    };
  });
  const zeros = [from.black, from.black, from.black];
  const matrix = operation("colorMatrix", () => ({ zeros, rows: family === "gray" ? rows.slice(0, 1) : rows }));
  const tags = { _Matrix: change.weights.code, _ColorRange: rangeCode(change.toFull) };
  return video
    .through(matrix, { format: formatLike(video.format, { family }) })
    .mapProps((props) => withIntProps(props, tags));
}

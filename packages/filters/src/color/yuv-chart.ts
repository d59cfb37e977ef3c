import { ColorRange, NO_PROPS, operation, Picture, pixelFormatNamed, type Video, withIntProps } from "@framefarm/core";
import { Fault } from "@framefarm/script";
import { stillVideo } from "../generate/still.ts";
import { studioLevel } from "./sample-range.ts";

const BT470BG = 5;
const CENTRED = 1;

/** All chroma, U across and V down, while luma goes up and down by a level a frame. Deep formats show 10 bits' worth. */
export function yuvChart(video: Video, bits: number, full: boolean): Video {
  const format = pixelFormatNamed(`YUV420P${bits === 32 ? "S" : bits}`);
  if (!format) throw new Fault(`bits must be 8, 10, 12, 14, 16 or 32 (got ${bits})`);
  const fine = bits === 8 ? 1 : 4;
  const top = 256 * fine - 1;
  const reach = full ? 128 * fine - 1 : 112 * fine;
  const [darkest, climb] = full ? [0, top] : [16 * fine, 219 * fine];
  const rounded = (value: number): number => (bits === 32 ? value : Math.round(value));
  const limitedStep = bits === 32 ? 1 / top : 2 ** bits / (top + 1);
  const lumaStep = full ? format.peak / top : limitedStep;
  const chromaStep = full ? (bits === 32 ? 0.5 : 2 ** (bits - 1) - 1) / reach : limitedStep;

  const side = 2 * reach + 1;
  const stripes = (upright: boolean) =>
    Array.from({ length: side }, (_, i) => ({
      ...(upright ? { left: i, right: i + 1, top: 0, bottom: side } : { left: 0, right: side, top: i, bottom: i + 1 }),
      value: rounded(studioLevel(format, true, 128) + (i - reach) * chromaStep),
    }));
  const props = withIntProps(NO_PROPS, {
    _Matrix: BT470BG,
    _ColorRange: full ? ColorRange.full : ColorRange.limited,
    _ChromaLocation: CENTRED,
  });
  const size = { format, width: 2 * side, height: 2 * side };
  const chart = stillVideo({ ...video, ...size }, props, false, ({ name, chroma }) => ({
    background: 0,
    rectangles: chroma ? stripes(name === "U") : [],
  }));
  return video.with({
    ...size,
    frame: (n) => {
      const luma = rounded((darkest + climb - Math.abs((n % (2 * climb)) - climb)) * lumaStep);
      const fill = operation("clamp", () => ({ planes: [{ low: luma, high: luma }, undefined, undefined] }));
      return { picture: new Picture(fill, [chart.frame(n).picture]), props };
    },
  });
}

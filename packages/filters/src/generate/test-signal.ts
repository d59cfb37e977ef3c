import {
  Audio,
  Clip,
  ColorRange,
  fraction,
  Matrix,
  NO_PROPS,
  type PixelFormat,
  type PlaneLayout,
  sampleAtFrame,
  withIntProps,
} from "@framefarm/core";
import type { Rectangle } from "@framefarm/native";
import { bool, inert } from "@framefarm/script";
import { stillVideo } from "./still.ts";

const FPS = fraction(30_000, 1001);
const FRAMES_IN_AN_HOUR = 107_892;
const RATE = 48_000;
const TONE_HERTZ = 440;

export const staticframes = inert(bool(), "the picture is always drawn once");

/** An hour of a pattern in studio range, with a tone. Alpha is 0. */
export function testSignal(
  format: PixelFormat,
  width: number,
  height: number,
  pattern: (plane: PlaneLayout) => Rectangle[],
): Clip {
  // ColorBars has BT.601 colours, but AviSynth+ 3.7.5 tags them BT.709 too, and scripts' conversions follow the tag.
  const _Matrix = format.family === "rgb" ? Matrix.rgb : Matrix.bt709;
  const props = withIntProps(NO_PROPS, { _Matrix, _ColorRange: ColorRange.limited });
  const info = { format, width, height, frames: FRAMES_IN_AN_HOUR, fps: FPS, fieldBased: false };
  const paint = (plane: PlaneLayout) => ({ background: 0, rectangles: plane.name === "A" ? [] : pattern(plane) });
  return new Clip(stillVideo(info, props, false, paint), tone());
}

function tone(): Audio {
  return new Audio({
    rate: RATE,
    channels: 2,
    samples: sampleAtFrame(FRAMES_IN_AN_HOUR, FPS, RATE),
    sampleType: "float",
    fill: (into, start) => {
      for (let i = 0; 2 * i < into.length; i++) {
        const level = Math.sin((2 * Math.PI * (((start + i) * TONE_HERTZ) % RATE)) / RATE);
        into[2 * i] = level;
        into[2 * i + 1] = (start + i) % (2 * RATE) > RATE ? level : 0;
      }
    },
  });
}

import {
  Clip,
  ColorRange,
  defineFilter,
  type FilterCall,
  fraction,
  Matrix,
  NO_PROPS,
  pixelType,
  requirePixelFormat,
  type Video,
  type VideoInfo,
  videoClip,
  withIntProps,
} from "@framefarm/core";
import { bool, int, optional, string, textOf } from "@framefarm/script";
import { component, rgbToYuv } from "../color/color-value.ts";
import { levelAtDepth, stillVideo } from "../generate/still.ts";
import { layOut, widest } from "./layout.ts";
import { type TextPainter, textPainter } from "./overlay-text.ts";
import { stampOf } from "./stamp.ts";
import { colorParams } from "./text-params.ts";
import { PLAIN_STYLE, type TextStyle } from "./text-style.ts";
import { Typesetter } from "./typesetter.ts";

/** A width or height that is not positive follows from the text. */
type Canvas = Omit<VideoInfo, "fieldBased">;

const [SMALLEST, LARGEST] = [9, 24];
const MESSAGE_STYLE: TextStyle = { ...PLAIN_STYLE, font: "Arial", bold: true, align: 8, y: 2 };
const LENGTH = { frames: 240, fps: fraction(24, 1) };

export const messageClip = defineFilter({
  name: "MessageClip",
  summary:
    "A clip that shows a message, at the largest size from 9 to 24 that fits; `shrink` drops the room that is left.",
  params: {
    message: string(),
    width: optional(int(), -1),
    height: optional(int(), -1),
    shrink: optional(bool(), false),
    ...colorParams(0xffffff),
    bg_color: optional(int(), 0),
  },
  create: ({ message, width, height, shrink, text_color, halo_color, bg_color }, call) => {
    const canvas = { ...LENGTH, format: requirePixelFormat("RGB32"), width, height };
    return card(message, canvas, shrink, { textColor: text_color, haloColor: halo_color }, bg_color, call);
  },
});

export const version = defineFilter({
  name: "Version",
  summary: "A clip that shows VersionString.",
  params: {
    length: optional(int()),
    width: optional(int()),
    height: optional(int()),
    pixel_type: optional(pixelType()),
    clip: optional(videoClip()),
  },
  create: ({ length, width, height, pixel_type, clip }, call) => {
    const model = clip?.video ?? { ...LENGTH, format: requirePixelFormat("RGB24"), width: -1, height: -1 };
    const frames = length ?? model.frames;
    const canvas = {
      format: pixel_type ?? model.format,
      width: width ?? model.width,
      height: height ?? model.height,
      frames: frames > 0 ? frames : LENGTH.frames,
      fps: model.fps,
    };
    const name = textOf(call.environment.invoke("VersionString", [], call.scope, call));
    return card(
      `${name}\nFramefarm, a render farm for AviSynth scripts`,
      canvas,
      false,
      { textColor: 0xecf2bf },
      0x404040,
      call,
    );
  },
});

function card(
  message: string,
  canvas: Canvas,
  shrink: boolean,
  colors: Partial<TextStyle>,
  background: number,
  call: FilterCall,
): Clip {
  const style = { ...MESSAGE_STYLE, ...colors };
  const largest = layOut(message, new Typesetter({ ...style, size: LARGEST }, call));
  const [textWidth, rowStep] = [widest(largest), Math.max(2, 1 << canvas.format.subsampleY)];
  const roomFor = (size: number) => ({
    width: Math.ceil((Math.floor((textWidth * size) / LARGEST) + 9) / 8) * 8,
    height: Math.ceil((Math.floor(largest.length * size) + 9) / rowStep) * rowStep,
  });
  const sides = ["width", "height"] as const;
  let size = LARGEST;
  while (size > SMALLEST && sides.some((side) => canvas[side] > 0 && roomFor(size)[side] > canvas[side])) size -= 0.5;
  const [width = 0, height = 0] = sides.map((side) => {
    const [given, needed] = [canvas[side], roomFor(size)[side]];
    return given <= 0 || (shrink && given > needed) ? needed : given;
  });

  const blank = backdrop({ ...canvas, width, height }, background);
  const typesetter = new Typesetter({ ...style, size }, call);
  const frame = stampOf(layOut(message, typesetter), typesetter, blank)(blank.frame(0));
  return new Clip(blank.with({ frame: () => frame }), undefined);
}

/** A track of one $AARRGGBB colour. */
export function backdrop(canvas: Canvas, color: number): Video {
  const { format } = canvas;
  const rgb = format.family === "rgb";
  const props = withIntProps(NO_PROPS, {
    _Matrix: rgb ? Matrix.rgb : Matrix.bt601,
    _ColorRange: rgb ? ColorRange.full : ColorRange.limited,
  });
  return stillVideo({ ...canvas, fieldBased: false }, props, false, (plane) => ({
    background: levelAtDepth(component(rgb ? color : rgbToYuv(color), plane.name), format, plane, rgb),
  }));
}

/** Grey, centred text at the top, as run-time filters show. A line is as tall as the frame's width over `divisor`. */
export function messagePainter(video: VideoInfo, divisor: number, call: FilterCall): TextPainter {
  return textPainter(video, call, {
    ...MESSAGE_STYLE,
    size: Math.max(SMALLEST, video.width / divisor),
    textColor: 0xa0a0a0,
  });
}

import {
  Audio,
  Clip,
  ColorRange,
  clip,
  defineFilter,
  exactRatio,
  type Fraction,
  fraction,
  Matrix,
  NO_PROPS,
  type PixelFormat,
  type PlaneLayout,
  pixelType,
  requirePixelFormat,
  SAMPLE_TYPES,
  type SampleType,
  sampleAtFrame,
  withIntProps,
} from "@framefarm/core";
import { type ArgumentsOf, any, bool, choice, Fault, float, int, optional, refine, repeated } from "@framefarm/script";
import { component, rgbToYuv } from "../color/color-value.ts";
import { levelAtDepth, stillVideo } from "./still.ts";

const channelCount = int({ min: 0 });
const sampleType = choice(SAMPLE_TYPES);

const params = {
  template: repeated(clip(), 0),
  length: optional(int({ min: 0 })),
  width: optional(int({ min: 0 })),
  height: optional(int({ min: 0 })),
  pixel_type: optional(pixelType()),
  fps: optional(float({ min: 2 ** -24, max: 2 ** 31 - 1 })),
  fps_denominator: optional(int({ min: 1 })),
  audio_rate: optional(int({ min: 0 })),
  // By position, these two may also be the older `stereo` and `sixteen_bit`.
  channels: optional(
    refine(any(), (value) => (typeof value === "boolean" ? 1 + Number(value) : channelCount.read(value))),
  ),
  sample_type: optional(
    refine(
      any(),
      (value): SampleType => (typeof value === "boolean" ? (value ? "16bit" : "float") : sampleType.read(value)),
    ),
  ),
  color: optional(int(), 0),
  color_yuv: optional(int()),
  clip: optional(clip()),
  colors: optional(repeated(float())),
  stereo: optional(bool()),
  sixteen_bit: optional(bool()),
};

type Args = ArgumentsOf<typeof params>;

export const blankClip = defineFilter({
  name: "BlankClip",
  aliases: ["Blackness"],
  summary: "A silent clip of one colour: 240 frames of 640x480 RGB32 at 24 fps, or like the template clip.",
  params,
  create: (args) => {
    const [template, another] = [...args.template, ...(args.clip ? [args.clip] : [])];
    if (another) throw new Fault("takes one template clip");
    const fps = frameRate(args, template?.video?.fps ?? fraction(24, 1));
    const heard = template?.audio && Math.ceil((template.audio.samples * fps.num) / (template.audio.rate * fps.den));
    const frames = args.length ?? template?.video?.frames ?? heard ?? 240;

    const wantsVideo = !template || template.video || [args.width, args.height, args.pixel_type].some(isGiven);
    const { width = template?.video?.width ?? 640, height = template?.video?.height ?? 480 } = args;
    const format = args.pixel_type ?? template?.video?.format ?? requirePixelFormat("RGB32");
    const rgb = format.family === "rgb";
    const props = withIntProps(NO_PROPS, {
      _Matrix: rgb ? Matrix.rgb : Matrix.bt601,
      _ColorRange: rgb ? ColorRange.full : ColorRange.limited,
    });
    const info = { format, width, height, frames, fps, fieldBased: template?.video?.fieldBased ?? false };
    const paint = (plane: PlaneLayout) => ({ background: level(args, format, plane) });
    const video =
      wantsVideo && width > 0 ? stillVideo(info, props, template?.video?.parity(0) ?? false, paint) : undefined;
    return new Clip(video, silence(args, template, frames, fps));
  },
});

const isGiven = (value: unknown): boolean => value !== undefined;

function frameRate({ fps, fps_denominator }: Args, fallback: Fraction): Fraction {
  if (fps === undefined) return fraction(fallback.num, fps_denominator ?? fallback.den);
  if (fps_denominator !== undefined) return fraction(Math.round(fps), fps_denominator);
  // Unlike AssumeFPS, BlankClip does not look for a simple fraction: it keeps 24 binary digits.
  const den = 2 ** Math.max(0, Math.min(24, 24 - Math.floor(Math.log2(fps))));
  return fraction(...exactRatio(Math.round(fps * den) / den));
}

function silence(args: Args, template: Clip | undefined, frames: number, fps: Fraction): Audio | undefined {
  const channels = args.channels ?? (args.stereo === undefined ? undefined : 1 + Number(args.stereo));
  const type = args.sample_type ?? (args.sixteen_bit === undefined ? undefined : args.sixteen_bit ? "16bit" : "float");
  if (template && !template.audio && ![args.audio_rate, channels, type].some(isGiven)) return undefined;
  const rate = args.audio_rate ?? template?.audio?.rate ?? 44_100;
  if (rate === 0 || channels === 0) return undefined;
  return new Audio({
    rate,
    channels: channels ?? template?.audio?.channels ?? 1,
    samples: sampleAtFrame(frames, fps, rate),
    sampleType: type ?? template?.audio?.sampleType ?? "16bit",
    channelMask: channels === undefined ? template?.audio?.channelMask : undefined,
    fill: () => {},
  });
}

function level({ color, color_yuv, colors }: Args, format: PixelFormat, plane: PlaneLayout): number {
  const rgb = format.family === "rgb";
  if (color_yuv !== undefined && rgb) throw new Fault(`color_yuv needs a YUV format (got ${format.name}); use color`);
  if (color_yuv !== undefined && color !== 0) throw new Fault("takes color or color_yuv, not both");
  if (!colors)
    return levelAtDepth(component(color_yuv ?? (rgb ? color : rgbToYuv(color)), plane.name), format, plane, rgb);

  const given = colors[(rgb ? "RGBA" : "YUVA").indexOf(plane.name)];
  if (given === undefined) throw new Fault(`colors needs ${format.planes.length} values for ${format.name}`);
  if (format.bits === 32) return given;
  const rounded = Math.round(given);
  if (rounded < 0 || rounded > format.peak) throw new Fault(`colors must be from 0 to ${format.peak} (got ${given})`);
  return rounded;
}

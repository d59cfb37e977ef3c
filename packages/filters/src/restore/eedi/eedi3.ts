import {
  defineFilter,
  type Frame,
  type FrameProps,
  fieldOrderOf,
  fraction,
  intProp,
  operation,
  Picture,
  type Video,
  videoClip,
  withIntProps,
} from "@framefarm/core";
import { bool, Fault, optional } from "@framefarm/script";
import { scaledProps } from "../../resize/scaled-props.ts";
import { scaledRate } from "../../timeline/scaled-rate.ts";
import { opt, settingsOf, threads, tuning } from "./eedi3-settings.ts";
import { alternates, fieldParam, keptField } from "./kept-field.ts";

function halfAsLong(props: FrameProps): FrameProps {
  const [num, den] = [intProp(props, "_DurationNum"), intProp(props, "_DurationDen")];
  if (!num || !den || num < 0 || den < 0) return props;
  const half = fraction(num, 2 * den);
  return withIntProps(props, { _DurationNum: half.num, _DurationDen: half.den });
}

/** Each frame twice, for half its time. */
function atFieldRate(video: Video): Video {
  const { timing, frames, fps } = video;
  const halved = video.mapProps(halfAsLong);
  return video.with({
    frames: 2 * frames,
    fps: scaledRate(fps, 2, 1),
    frame: (n) => halved.frame(n >> 1),
    parity: (n) => video.parity(n >> 1),
    timing: timing && { startOf: (n) => (timing.startOf(n >> 1) + timing.startOf(Math.ceil(n / 2))) / 2 },
  });
}

function requireLike(name: string, given: Video, wanted: Video, model: string): void {
  const describe = ({ width, height, format, frames }: Video): string =>
    `${width}x${height} ${format.name} with ${frames} frames`;
  if (describe(given) !== describe(wanted))
    throw new Fault(`${name} must be ${describe(wanted)}, like ${model} (got ${describe(given)})`);
}

export const eedi3 = defineFilter({
  name: "eedi3",
  summary:
    "Rebuilds one field, or with `dh` doubles the height, along the edge directions that cost least over each row.",
  params: {
    clip: videoClip(),
    field: fieldParam(),
    dh: optional(bool(), false),
    Y: optional(bool(), true),
    U: optional(bool(), true),
    V: optional(bool(), true),
    ...tuning,
    sclip: optional(videoClip()),
    threads,
    mclip: optional(videoClip()),
    opt,
  },
  create: (args) => {
    const { clip, field, dh } = args;
    const { format, height } = clip.video;
    const settings = settingsOf(args, format);
    const doubleRate = alternates(field);
    if (dh && doubleRate) throw new Fault(`field must be -1, 0 or 1 when dh=true (got ${field})`);
    const multiple = 2 << format.subsampleY;
    if (!dh && height % multiple !== 0)
      throw new Fault(`height must be a multiple of ${multiple} for ${format.name} unless dh=true (got ${height})`);

    const source = (doubleRate ? atFieldRate(clip.video) : clip.video).mapProps(
      dh
        ? scaledProps({ length: 1, size: 1 }, { length: 1, size: 2 }, false)
        : (props) => (fieldOrderOf(props) ? withIntProps(props, { _FieldBased: 0 }) : props),
    );
    const result = source.with({ height: dh ? 2 * height : height, fieldBased: false });
    const mask = args.mclip?.video;
    const fallback = args.vcheck > 0 ? args.sclip?.video : undefined;
    if (mask) requireLike("mclip", mask, clip.video, "the source");
    if (fallback) requireLike("sclip", fallback, result, "the result");

    // The original takes RGB as B, G and R.
    const chosen = format.family === "rgb" ? [args.U, args.Y, args.V] : [args.Y, args.U, args.V];
    const planes = format.planes.map((_, plane) => chosen[plane] ?? true);
    const interpolate = operation("eedi3", () => ({ ...settings, doubles: dh, planes, masked: mask !== undefined }));
    const kept = keptField(clip.video, field);
    const frame = (n: number): Frame => {
      const { picture, props } = source.frame(n);
      const guides = [mask?.frame(doubleRate ? n >> 1 : n), fallback?.frame(n)].flatMap(
        (guide) => guide?.picture ?? [],
      );
      return { picture: new Picture(interpolate, [picture, ...guides], kept(n)), props };
    };
    return clip.withVideo(result.with({ frame }));
  },
});

import {
  defineFilter,
  type Frame,
  type FrameProps,
  fieldOrderOf,
  operation,
  Picture,
  type PixelFormat,
  type Video,
  videoClip,
  withIntProps,
} from "@framefarm/core";
import { bool, Fault, inert, int, optional } from "@framefarm/script";
import { wovenProps } from "../../fields/field-props.ts";
import { scaledProps } from "../../resize/scaled-props.ts";

export interface SangNomSettings {
  /** The field that is kept; "first" goes by each frame's parity. */
  readonly keep: "top" | "bottom" | "first";
  readonly aa: number;
  readonly aac: number;
  readonly dh: boolean;
  readonly luma: boolean;
  readonly chroma: boolean;
}

/** A cost sums 21 values and divides by 16, and a strength is on the scale of one 8-bit value. */
function thresholdOf(strength: number, { bits }: PixelFormat): number {
  const threshold = ((strength * 21) / 16) * (bits === 32 ? 1 / 256 : 2 ** (bits - 8));
  return bits === 32 ? threshold : Math.floor(threshold);
}

const heightened = scaledProps({ length: 1, size: 1 }, { length: 1, size: 2 }, false);
const progressive = (props: FrameProps): FrameProps =>
  fieldOrderOf(props) ? withIntProps(props, { _FieldBased: 0 }) : props;

export function sangNomOf(video: Video, { keep, aa, aac, dh, luma, chroma }: SangNomSettings): Video {
  const { format, height } = video;
  if (format.packed || format.family === "rgb") throw new Fault(`clip must be planar YUV or Y (got ${format.name})`);
  const multiple = 2 << format.subsampleY;
  if (height % multiple !== 0)
    throw new Fault(`height must be a multiple of ${multiple} for ${format.name} (got ${height})`);
  const planes = format.planes.flatMap((layout, plane) =>
    dh || (layout.chroma ? chroma : luma) ? [{ plane, threshold: thresholdOf(layout.chroma ? aac : aa, format) }] : [],
  );
  if (planes.length === 0) return video;
  const sharesCosts = format.subsampleX > 0 && (dh || (luma && chroma));
  const interpolate = operation("sangNom", () => ({ fromField: dh, sharesCosts, peak: format.peak, planes }));
  const frame = (n: number): Frame => {
    const { picture, props } = video.frame(n);
    const top = keep === "first" ? video.parity(n) : keep === "top";
    const sized = !dh ? props : video.fieldBased ? wovenProps(props, top) : heightened(props);
    return { picture: new Picture(interpolate, [picture], top ? 0 : 1), props: progressive(sized) };
  };
  return video.with({ height: dh ? 2 * height : height, frame });
}

const order = optional(int({ min: 0, max: 2 }), 1);
const aa = optional(int({ min: 0, max: 128 }), 48);
const opt = inert(int({ min: -1, max: 1 }), "every instruction set gives the same result, and the best is used");

export const sangNom2 = defineFilter({
  name: "SangNom2",
  summary:
    "Rebuilds one field from the other along edges. `order` keeps the top field (1), the bottom (2) or the first (0).",
  params: {
    clip: videoClip(),
    order,
    aa,
    aac: optional(int({ min: 0, max: 128 }), 0),
    threads: inert(int(), "the plugin ignores it too"),
    dh: optional(bool(), false),
    luma: optional(bool(), true),
    chroma: optional(bool(), true),
    opt,
  },
  create: ({ clip, order, ...settings }) =>
    clip.withVideo(
      sangNomOf(clip.video, { ...settings, keep: order === 0 ? "first" : order === 1 ? "top" : "bottom" }),
    ),
});

export const sangNom = defineFilter({
  name: "SangNom",
  summary: "SangNom2 with the older numbering: `order` keeps the bottom field (0), the top (1) or the first (2).",
  params: { clip: videoClip(), order, aa, opt },
  create: ({ clip, order, aa }) => {
    const keep = order === 0 ? "bottom" : order === 1 ? "top" : "first";
    return clip.withVideo(sangNomOf(clip.video, { keep, aa, aac: 0, dh: false, luma: true, chroma: true }));
  },
});

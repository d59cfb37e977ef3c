import {
  BIT_DEPTHS,
  ColorRange,
  defineFilter,
  type Filter,
  intProp,
  pixelFormatWith,
  videoClip,
  withIntProps,
} from "@framefarm/core";
import { bool, Fault, int, optional } from "@framefarm/script";
import { dither, recode } from "./depth.ts";

function depthFilter(name: string, summary: string, depths: readonly number[], fallback?: number): Filter {
  return defineFilter({
    name,
    summary,
    params: {
      clip: videoClip(),
      bits: optional(int()),
      truerange: optional(bool(), true),
      dither: optional(int({ min: -1, max: 1 }), -1),
      dither_bits: optional(int({ min: 1, max: 32 })),
      fulls: optional(bool()),
      fulld: optional(bool()),
    },
    create: ({ clip, ...args }) => {
      const { video } = clip;
      const bits = args.bits ?? fallback ?? video.format.bits;
      if (!depths.includes(bits)) throw new Fault(`bits must be one of ${depths.join(", ")} (got ${bits})`);
      const format = pixelFormatWith({ ...video.format, bits });
      if (!format)
        throw new Fault(
          `${video.format.name} has no ${bits}-bit form; convert it to a planar 4:2:0, 4:2:2, 4:4:4 or RGB format first`,
        );

      const tagged = args.fulls === undefined ? intProp(video.firstProps, "_ColorRange") : undefined;
      const fulls = args.fulls ?? (tagged === undefined ? format.family === "rgb" : tagged === ColorRange.full);
      // Without truerange, 10 to 14 bits are labels on 16-bit samples.
      const stored = (depth: number): number => (!args.truerange && depth > 8 && depth < 16 ? 16 : depth);
      const from = { bits: stored(video.format.bits), full: fulls };
      const to = { bits: stored(bits), full: args.fulld ?? fulls };

      const levelBits = args.dither_bits ?? to.bits;
      if (args.dither >= 0 && (bits === 32 || bits > video.format.bits)) {
        throw new Fault(
          `dither is for converting to an integer depth that is no higher (got ${video.format.bits} to ${bits})`,
        );
      }
      if (args.dither >= 0 && levelBits > to.bits)
        throw new Fault(`dither_bits must be at most ${to.bits} (got ${levelBits})`);
      const steps =
        args.dither < 0
          ? recode(format.planes, from, to)
          : dither(format.planes, from, to, args.dither === 0 ? "ordered" : "diffused", levelBits);
      if (steps.length === 0) return clip.withVideo(video.with({ format }));

      const converted = steps.reduce((result, step) => result.through(step, { format }), video);
      const _ColorRange = to.full ? ColorRange.full : ColorRange.limited;
      return clip.withVideo(converted.mapProps((props) => withIntProps(props, { _ColorRange })));
    },
  });
}

export const convertBits = [
  depthFilter(
    "ConvertBits",
    "Changes the bit depth and, with `fulls` and `fulld`, the range. `dither` is -1 for none, 0 for ordered, 1 for error diffusion.",
    BIT_DEPTHS,
  ),
  depthFilter("ConvertTo8bit", "ConvertBits to 8 bits.", [8], 8),
  depthFilter("ConvertTo16bit", "ConvertBits to 16 bits, or to 10, 12 or 14.", [10, 12, 14, 16], 16),
  depthFilter("ConvertToFloat", "ConvertBits to float.", [32], 32),
];

import { defineFilter, type Frame, type Sequence, VIDEO_LIMITS, type Video, videoClip } from "@framefarm/core";
import { float, int, optional } from "@framefarm/script";
import { cubic } from "../resize/impulse.ts";
import { resize } from "../resize/resample.ts";
import { scaledProps } from "../resize/scaled-props.ts";
import { wovenProps } from "./field-props.ts";
import { fieldsOf } from "./separate-fields.ts";

export const bob = defineFilter({
  name: "Bob",
  summary: "Makes a whole frame of each field with a bicubic filter. With b=0, luma keeps the field's own rows.",
  params: {
    clip: videoClip(),
    b: optional(float(), 1 / 3),
    c: optional(float(), 1 / 3),
    height: optional(int({ min: 1 })),
  },
  create: (args) => {
    const fields = args.clip.video.fieldBased ? args.clip.video : fieldsOf(args.clip.video);
    const { height = 2 * fields.height } = args;
    const x = { start: 0, length: fields.width, size: fields.width };
    const endless = fields.with({
      frames: fields.frames > 0 ? VIDEO_LIMITS.frames : 0,
      frame: (n) => ({ props: fields.frame(n).props, picture: fields.unclamped.picture(n) }),
    });
    const shifted = (start: number): Video => {
      const y = { start, length: fields.height, size: height };
      return resize(endless, { impulse: cubic(args.b, args.c), x, y, keepCenter: true, chromaLocation: "center" });
    };
    // A field lies a quarter of its own row above or below the frame.
    const [top, bottom] = [shifted(0.25), shifted(-0.25)];
    const rescaled = scaledProps(x, { length: 2 * fields.height, size: height }, false);
    const frame = (n: number): Frame => {
      const isTop = fields.parity(n);
      return {
        picture: (isTop ? top : bottom).frame(n).picture,
        props: rescaled(wovenProps(fields.frame(n).props, isTop)),
      };
    };
    const parity = (n: number): boolean => fields.unclamped.parity(n) === (n % 2 === 0);
    const beyond: Sequence = { parity, picture: (n) => (fields.unclamped.parity(n) ? top : bottom).frame(n).picture };
    return args.clip.withVideo(fields.with({ height, fieldBased: false, frame, parity, beyond }));
  },
});

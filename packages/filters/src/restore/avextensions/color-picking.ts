import { defineFilter, type Filter, type FilterCall, operation, Picture } from "@framefarm/core";
import { bool, defineFunction, Fault, int, optional } from "@framefarm/script";
import { level, rgbClip } from "./rgb-params.ts";

const within = (value: number, count: number): number => Math.max(0, Math.min(value, count - 1));

export const vGetPixel: Filter = defineFunction({
  name: "VGetPixel",
  summary: "The colour of an RGB pixel, as $RRGGBB or $AARRGGBB. As in the plugin, `y` counts from the bottom.",
  params: {
    clip: rgbClip,
    frame: optional(int(), 0),
    x: optional(int(), 0),
    y: optional(int(), 0),
    alpha: optional(bool(), false),
  },
  run: ({ clip: { video }, frame, x, y, alpha }, { host, clock }: FilterCall) => {
    if (video.frames === 0) throw new Fault("clip has no frames");
    const [left, top] = [within(x, video.width), video.height - 1 - within(y, video.height)];
    const pixel = operation("view", () => ({
      planes: video.format.planes.map((_, plane) => ({ input: 0, plane, left, top, width: 1, height: 1, rowStep: 1 })),
    }));
    const picture = new Picture(pixel, [video.frame(frame).picture]);
    const [g = 0, b = 0, r = 0, a = 255] = clock.excusing(() => host.engine.peek(picture)).map(([sample]) => sample);
    return BigInt((alpha ? a << 24 : 0) | (r << 16) | (g << 8) | b);
  },
});

export const vMostCommon = defineFilter({
  name: "VMostCommon",
  summary: "Fills each block of an RGB frame with its commonest colour, counting those within `range` as alike.",
  params: {
    clip: rgbClip,
    w_blocks: optional(int({ min: 1 }), 1),
    h_blocks: optional(int({ min: 1 }), 1),
    range: optional(level, 0),
    small: optional(bool(), false),
  },
  create: ({ clip, w_blocks, h_blocks, range, small }) => {
    const [columns, rows] = [Math.min(w_blocks, clip.video.width), Math.min(h_blocks, clip.video.height)];
    const elect = operation("commonestColor", () => ({ columns, rows, range, small }));
    return clip.withVideo(clip.video.through(elect, small ? { width: columns, height: rows } : {}));
  },
});

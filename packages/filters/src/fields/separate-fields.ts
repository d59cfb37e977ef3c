import { defineFilter, type Frame, type Operation, operation, Picture, videoClip } from "@framefarm/core";
import { Fault } from "@framefarm/script";
import { wholePlanes } from "../planes/plane-windows.ts";
import { scaledProps } from "../resize/scaled-props.ts";
import { scaledRate } from "../timeline/scaled-rate.ts";

export const separateFields = defineFilter({
  name: "SeparateFields",
  summary: "Makes a frame of each field, in the order of the clip's parity: half the height at twice the rate.",
  params: { clip: videoClip() },
  create: ({ clip }) => {
    const { video } = clip;
    if (video.fieldBased) throw new Fault("the clip is field-based already; if it holds frames, use AssumeFrameBased");
    const multiple = 2 << video.format.subsampleY;
    if (video.height % multiple !== 0) {
      throw new Fault(`height must be a multiple of ${multiple} for ${video.format.name} (got ${video.height})`);
    }
    const fieldFrom = (top: number): Operation =>
      operation("view", () => ({
        planes: wholePlanes(video).map((window) => ({ ...window, top, height: window.height / 2, rowStep: 2 })),
      }));
    const [topField, bottomField] = [fieldFrom(0), fieldFrom(1)];
    const parity = (n: number): boolean => video.parity(n >> 1) === (n % 2 === 0);
    const frame = (n: number): Frame => {
      const { picture, props } = video.frame(n >> 1);
      return { picture: new Picture(parity(n) ? topField : bottomField, [picture]), props };
    };
    const fps = scaledRate(video.fps, 2, 1);
    const fields = video.with({
      height: video.height / 2,
      frames: 2 * video.frames,
      fps,
      fieldBased: true,
      frame,
      parity,
    });
    return clip.withVideo(fields.mapProps(scaledProps({ length: 1, size: 1 }, { length: 2, size: 1 }, false)));
  },
});

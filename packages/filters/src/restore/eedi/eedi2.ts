import { defineFilter, type Frame, operation, Picture, videoClip } from "@framefarm/core";
import { Fault, int, optional } from "@framefarm/script";
import { scaledProps } from "../../resize/scaled-props.ts";
import { fieldParam, keptField } from "./kept-field.ts";

/** No picture reaches these, so higher settings do the same, and the kernel's integers cannot overflow. */
const CEILING = { magnitude: 400, laplacian: 1100, variance: 20_000, neighbours: 9, noise: 300 };

export const eedi2 = defineFilter({
  name: "EEDI2",
  summary: "Doubles the height by interpolating along edges. `map` shows the edges or their directions instead.",
  params: {
    clip: videoClip(),
    mthresh: optional(int({ min: 0 }), 10),
    lthresh: optional(int({ min: 0 }), 20),
    vthresh: optional(int({ min: 0 }), 20),
    estr: optional(int({ min: 0 }), 2),
    dstr: optional(int({ min: 0 }), 4),
    maxd: optional(int({ min: 1, max: 29 }), 24),
    field: fieldParam(),
    map: optional(int({ min: 0, max: 3 }), 0),
    nt: optional(int({ min: 0 }), 50),
    pp: optional(int({ min: 0, max: 3 }), 1),
  },
  create: ({ clip, map, ...args }) => {
    const { video } = clip;
    const { bits, name, planes } = video.format;
    if (bits > 16) throw new Fault(`clip must have 8 to 16 bits (got ${name})`);
    const interpolate = operation("eedi2", () => ({
      bits,
      subsampling: planes.map(({ subsampleX }) => subsampleX),
      magnitude: Math.min(args.mthresh, CEILING.magnitude),
      laplacian: Math.min(args.lthresh, CEILING.laplacian),
      variance: Math.min(args.vthresh, CEILING.variance),
      erosion: Math.min(args.estr, CEILING.neighbours),
      dilation: Math.min(args.dstr, CEILING.neighbours),
      reach: args.maxd,
      noise: Math.min(args.nt, CEILING.noise),
      map,
      checks: args.pp,
    }));
    const shape =
      map === 1 || map === 2
        ? video
        : video
            .mapProps(scaledProps({ length: 1, size: 1 }, { length: 1, size: 2 }, false))
            .with({ height: 2 * video.height, fieldBased: false });
    const kept = keptField(video, args.field);
    const frame = (n: number): Frame => {
      const { picture, props } = shape.frame(n);
      return { picture: new Picture(interpolate, [picture], kept(n)), props };
    };
    return clip.withVideo(shape.with({ frame }));
  },
});

import { defineFilter, type FilterCall, type VideoClip, videoClip } from "@framefarm/core";
import { type ArgumentsOf, bool, inert, int, optional } from "@framefarm/script";
import { Interpolator, nnedi3Video, requireSameRate } from "./interpolate.ts";
import * as shared from "./nnedi3-params.ts";

const leading = {
  clip: videoClip(),
  field: optional(int({ min: -2, max: 3 })),
  dh: optional(bool()),
  Y: shared.planeSwitch,
  U: shared.planeSwitch,
  V: shared.planeSwitch,
  ...shared.predictorParams(6, 1),
};
const width = { dw: optional(int({ min: -1, max: 1 }), -1) };

function create({ clip, dw, ...args }: ArgumentsOf<typeof leading & typeof width>, call: FilterCall): VideoClip {
  const { field = dw, dh = dw >= 0 } = args;
  const settings = { ...args, planes: shared.switchedPlanes(clip.video.format, args), pscrn: 0, device: -1 };
  if (dw < 0) return clip.withVideo(nnedi3Video(clip.video, { ...settings, field, dh }, call));
  requireSameRate(field, "dw");
  const interpolator = new Interpolator(clip.video.format, settings, call);
  const wide = interpolator.doubleWidth(clip.video, () => dw === 1);
  const top = field < 0 ? wide.parity(0) : field === 1;
  return clip.withVideo((dh ? interpolator.doubleHeight(wide, () => top) : wide).with({ fieldBased: false }));
}

export const nnedi3ocl = defineFilter({
  name: "nnedi3ocl",
  summary:
    "nnedi3 without a prescreener, on a GPU if there is one. `dw` of 0 or 1 doubles the width, and makes `field` default to it and `dh` to true.",
  params: { ...leading, ...width },
  create,
});

export const nnedi3x = defineFilter({
  name: "nnedi3x",
  summary: "nnedi3ocl with the arguments of nnedi3.",
  params: { ...leading, pscrn: inert(int(), "nnedi3ocl has no prescreener"), ...shared.tuningParams, ...width },
  create,
});

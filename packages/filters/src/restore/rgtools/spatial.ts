import { defineFilter, type Frame, Picture, videoClip } from "@framefarm/core";
import { MedianMode } from "@framefarm/native";
import { Fault } from "@framefarm/script";
import { requireSameFormat, requireSameSize } from "../../blend/mix.ts";
import { modeParams, OPT, PLANAR, spatialModes, stencil } from "./plane-modes.ts";

export const removeGrain = defineFilter({
  name: "RemoveGrain",
  summary: "Denoises, blurs or interpolates each sample from its 3×3 square. Modes 0 and -1 copy a plane.",
  params: { clip: videoClip(), ...modeParams(28), planar: PLANAR, opt: OPT },
  create: ({ clip, ...args }) => {
    const { video } = clip;
    const modes = spatialModes(video.format, args);
    return modes.some(Boolean) ? clip.withVideo(video.through(stencil("removeGrain", video.format, modes))) : clip;
  },
});

export const repair = defineFilter({
  name: "Repair",
  summary: "Limits each sample by the 3×3 square around it in `reference`. There is no mode 25.",
  params: { clip: videoClip(), reference: videoClip(), ...modeParams(28), planar: PLANAR, opt: OPT },
  create: ({ clip, reference: { video: reference }, ...args }) => {
    const { video } = clip;
    const { format } = video;
    for (const name of ["mode", "modeU", "modeV"] as const)
      if (args[name] === 25) throw new Fault(`${name} must be from -1 to 24 or from 26 to 28 (got 25)`);
    const modes = spatialModes(format, args);
    requireSameSize(video, reference);
    const lumaOnly = !modes.slice(1).some(Boolean) && reference.format.family !== "rgb";
    if (!lumaOnly || format.bits !== reference.format.bits) requireSameFormat(video, reference);
    if (!modes.some(Boolean)) return clip;
    const limit = stencil("repair", format, modes);
    const frame = (n: number): Frame => {
      const { picture, props } = video.frame(n);
      return { picture: new Picture(limit, [picture, reference.frame(n).picture]), props };
    };
    return clip.withVideo(video.with({ frame }));
  },
});

export const verticalCleaner = defineFilter({
  name: "VerticalCleaner",
  summary: "Takes the median of three rows. Mode 2 spares peaks to which the rows on both sides lead.",
  params: { clip: videoClip(), ...modeParams(2), planar: PLANAR },
  create: ({ clip, ...args }) => {
    const { video } = clip;
    const modes = spatialModes(video.format, args).map(
      (mode) => mode && (mode === 1 ? MedianMode.ofRows : MedianMode.ofRowsRelaxed),
    );
    return modes.some(Boolean) ? clip.withVideo(video.through(stencil("median", video.format, modes))) : clip;
  },
});

import { defineFilter, operation, videoClip } from "@framefarm/core";
import { bool, choice, optional } from "@framefarm/script";
import { planeAt } from "../../expr/expr.ts";
import { MaskJob } from "./mask-job.ts";
import { STACKABLE_PARAMS } from "./shared-params.ts";

const SITINGS = { mpeg1: "center", mpeg2: "left", topleft: "topLeft" } as const;

export const merge = defineFilter({
  name: "mt_merge",
  summary: "Takes the second clip where the mask is bright. With `luma`, chroma is merged too, by the mask's luma.",
  params: {
    clip1: videoClip(),
    clip2: videoClip(),
    mask: videoClip(),
    luma: optional(bool(), false),
    ...STACKABLE_PARAMS,
    cplace: optional(choice(["mpeg1", "mpeg2", "topleft"]), "mpeg2"),
  },
  create: ({ clip1, clip2, mask, luma, cplace, ...args }) => {
    const job = new MaskJob([clip1, clip2, mask], luma ? { ...args, chroma: 3 } : args);
    const maskFormat = mask.video.format;
    const params = job.perPlane(
      ({ name, index, subsampleX, subsampleY }) =>
        !luma || (name === "A" && maskFormat.alpha)
          ? { maskPlane: index, subsampleX: 0, subsampleY: 0 }
          : { maskPlane: planeAt(maskFormat, 0), subsampleX, subsampleY },
      luma ? 2 : 3,
    );
    // MaskTools heeds `cplace` for 4:2:0 and 4:2:2 only, and "topleft" for 4:2:0.
    const { subsampleX, subsampleY } = job.format;
    const siting = subsampleX > 1 || (cplace === "topleft" && subsampleY === 0) ? "center" : SITINGS[cplace];
    return job.through(operation("mergeByMask", () => ({ ...params, siting })));
  },
});

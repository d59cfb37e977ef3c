import { defineFilter, type Filter, operation, videoClip } from "@framefarm/core";
import { float, optional, string } from "@framefarm/script";
import { MaskJob } from "./mask-job.ts";
import { offsetsIn } from "./shapes.ts";
import { SHARED_PARAMS, STACKABLE_PARAMS } from "./shared-params.ts";

const SHAPES = new Map([
  ["square", "-1 -1 0 -1 1 -1 -1 0 0 0 1 0 -1 1 0 1 1 1"],
  ["horizontal", "-1 0 0 0 1 0"],
  ["vertical", "0 -1 0 0 0 1"],
  ["both", "0 -1 -1 0 0 0 1 0 0 1"],
]);
const MODES = '"square", "horizontal", "vertical", "both" or pairs of whole numbers';
const LIMITED = { clip: videoClip(), thY: optional(float()), thC: optional(float()) };

function extreme(name: string, maximum: boolean): Filter {
  return defineFilter({
    name,
    summary: `The ${maximum ? "maximum" : "minimum"} over a shape: ${MODES}. \`thY\` and \`thC\` limit the change.`,
    params: { ...LIMITED, mode: optional(string(), "square"), ...STACKABLE_PARAMS },
    create: ({ clip, thY, thC, mode, ...args }) => {
      const job = new MaskJob([clip], args);
      const offsets = Int32Array.from(offsetsIn("mode", SHAPES.get(mode.toLowerCase()) ?? mode, MODES).flat());
      const params = job.perPlane(({ second }) => ({ limit: job.amount(second ? thC : thY, 255) }));
      return job.through(operation("morphology", () => ({ ...params, maximum, offsets })));
    },
  });
}

function towardsMean(op: "inflate" | "deflate", verb: string): Filter {
  return defineFilter({
    name: `mt_${op}`,
    summary: `${verb} samples to the mean of their eight neighbours. \`thY\` and \`thC\` limit the change.`,
    params: { ...LIMITED, ...STACKABLE_PARAMS },
    create: ({ clip, thY, thC, ...args }) => {
      const job = new MaskJob([clip], args);
      const params = job.perPlane(({ second }) => ({ op, limit: job.amount(second ? thC : thY, 255) }));
      return job.through(operation("filterWindow", () => params));
    },
  });
}

export const morphologyFilters: readonly Filter[] = [
  extreme("mt_expand", true),
  extreme("mt_inpand", false),
  towardsMean("inflate", "Raises"),
  towardsMean("deflate", "Lowers"),
  defineFilter({
    name: "mt_hysteresis",
    summary: "Keeps those connected areas of the second mask that touch the first.",
    params: { seeds: videoClip(), mask: videoClip(), ...SHARED_PARAMS },
    create: ({ seeds, mask, ...args }) => {
      const job = new MaskJob([seeds, mask], args);
      const params = job.perPlane((): true => true);
      return job.through(operation("hysteresis", () => params));
    },
  }),
];

import { defineFilter, type Filter, operation, Picture, videoClip } from "@framefarm/core";
import type { EdgeDetector, MaskThresholds, SampleRule } from "@framefarm/native";
import { type ArgumentsOf, choice, Fault, float, int, optional, string } from "@framefarm/script";
import { type JobPlane, MaskJob } from "./mask-job.ts";
import { matrixIn, SHARED_PARAMS } from "./shared-params.ts";

const DETECTORS: readonly EdgeDetector[] = ["sobel", "roberts", "laplace", "cartoon", "prewitt", "hprewitt", "min/max"];
const MODES = `${DETECTORS.map((name) => `"${name}"`).join(", ")}, or nine weights and perhaps a divisor`;
const THRESHOLDS = {
  thY1: optional(float()),
  thY2: optional(float()),
  thC1: optional(float()),
  thC2: optional(float()),
};
const DEFAULT_THRESHOLD = 10;
const BLOCK_SIDE = 16;

function thresholds(
  job: MaskJob,
  { second }: JobPlane,
  { thY1, thY2, thC1, thC2 }: ArgumentsOf<typeof THRESHOLDS>,
): MaskThresholds {
  return {
    low: job.amount(second ? thC1 : thY1, DEFAULT_THRESHOLD),
    high: job.amount(second ? thC2 : thY2, DEFAULT_THRESHOLD),
  };
}

function edgeMatrix(mode: string, bits: number): { op: "matrix"; weights: Float32Array; divisor: number } {
  const { weights, divisor: given } = matrixIn("mode", mode, MODES, bits);
  const total = (sign: number): number => weights.reduce((sum, weight) => sum + Math.max(0, sign * weight), 0);
  const divisor = given ?? 2 ** Math.ceil(Math.log2(Math.max(1, total(1), total(-1))));
  if (divisor <= 0) throw new Fault(`mode must have a divisor above 0 (got ${divisor})`);
  return { op: "matrix", weights: Float32Array.from(weights), divisor };
}

export const maskMakers: readonly Filter[] = [
  defineFilter({
    name: "mt_edge",
    summary: `Finds edges by ${MODES}. Strengths up to the first threshold give 0, and those above the second the peak; all are 10 by default.`,
    params: { clip: videoClip(), mode: optional(string(), "sobel"), ...THRESHOLDS, ...SHARED_PARAMS },
    create: ({ clip, mode, ...args }) => {
      const job = new MaskJob([clip], args);
      const op = DETECTORS.find((name) => name === mode.toLowerCase());
      const detector = op ? { op } : edgeMatrix(mode, job.format.bits);
      const params = job.perPlane((plane) => ({ ...detector, ...thresholds(job, plane, args) }));
      return job.through(operation("filterWindow", () => params));
    },
  }),
  defineFilter({
    name: "mt_motion",
    summary:
      "Masks the difference from the previous frame, with thresholds as in mt_edge. A mean luma difference above `thT`, by default 10, is a scene change and gives `sc_value`.",
    params: {
      clip: videoClip(),
      ...THRESHOLDS,
      thT: optional(float()),
      sc_value: optional(float(), 0),
      ...SHARED_PARAMS,
    },
    create: ({ clip, thT, sc_value, ...args }) => {
      const job = new MaskJob([clip], args);
      const luma = job.planes.filter(({ position }) => position === 0);
      const area = luma.reduce((sum, { width, height }) => sum + width * height, 0);
      const cut = { cutSum: job.amount(thT, DEFAULT_THRESHOLD) * area, cutValue: job.amount(sc_value) };
      const params = job.perPlane((plane): SampleRule => ({ op: "motion", ...cut, ...thresholds(job, plane, args) }));
      const measure = operation("measure", () => ({ planes: luma.map(({ index }) => index) }));
      const mask = operation("combineSamples", () => params);
      return job.finish((n) => {
        const pair = [job.input(0, n), job.input(0, n - 1)];
        return new Picture(mask, [...pair, new Picture(measure, pair)]);
      });
    },
  }),
  defineFilter({
    name: "mt_gradient",
    summary:
      "How much the first clip's 16×16 block at `size_x`, `size_y`, by default the centre, differs from the block at each place of the second. Sums from `min` to `max` fill the range; `precision` spaces a block's samples.",
    params: {
      clip: videoClip(),
      searched: videoClip(),
      distorsion: optional(choice(["sad"]), "sad"),
      size_x: optional(int({ min: 0 })),
      size_y: optional(int({ min: 0 })),
      min: optional(float(), 0),
      max: optional(float()),
      precision: optional(int({ min: 1 }), 1),
      ...SHARED_PARAMS,
    },
    create: ({ clip, searched, size_x, size_y, min, max, precision, ...args }) => {
      const job = new MaskJob([clip, searched], args);
      const { bits } = job.format;
      const [low, high] =
        bits === 32 ? [min, max ?? BLOCK_SIDE ** 2] : [Math.trunc(min), Math.trunc(max ?? BLOCK_SIDE ** 2 * 2 ** bits)];
      if (low === high) throw new Fault(`min and max must differ (got ${low})`);
      const side = (BLOCK_SIDE - 1) * precision + 1;
      const { width = 1, height = 1 } = job.planes[0] ?? {};
      const params = job.perPlane((plane) => {
        if (Math.min(plane.width, plane.height) < side) {
          throw new Fault(
            `precision ${precision} needs planes of ${side}x${side} or more (got ${plane.width}x${plane.height})`,
          );
        }
        const left = Math.min(size_x ?? width >> 1, width - 1) >> plane.subsampleX;
        return { left, top: Math.min(size_y ?? height >> 1, height - 1) >> plane.subsampleY };
      });
      return job.through(operation("matchBlock", () => ({ ...params, low, high, spacing: precision })));
    },
  }),
];

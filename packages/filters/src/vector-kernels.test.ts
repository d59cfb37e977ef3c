import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Clip, operation } from "@framefarm/core";
import { expect, test } from "vitest";
import { ROOT } from "../../../tests/support/command.ts";
import { weightsFolder } from "../../../tests/support/nnedi3-weights.ts";
import { noiseClip, withScript } from "../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../tests/support/vector-targets.ts";

const YUV = ["YV24", "YUV444P10", "YUV444P16", "YUV444PS"];
const RGB = ["RGBAP8", "RGBAP16", "RGBAPS"];
const planes = [1, 2, 3].map((i) => ({ weights: [300 * i, -200, 50], bias: 999 }));

/** Calls on the clips a and b, with their pixel types. */
const CALLS = [
  ["a.Invert().FlipHorizontal().TurnLeft()", YUV],
  ["a.Spline36Resize(53, 21).Sharpen(0.7)", YUV],
  ["a.Levels(3, 1.3, 200, 1, 240, dither=true).Tweak(hue=20, sat=1.2)", YUV],
  ["a.Levels(3, 1.3, 200, 1, 240).Limiter()", YUV],
  ['a.Limiter(show="luma")', YUV],
  ["a.TEMmod(40, 60, link=2)", ["YV24"]],
  ["a.TCannyMod(sigma=0.8, chroma=1)", YUV],
  ["a.MaskHS(30, 200)", YUV],
  ["a.ConvertToPlanarRGB()", YUV],
  ["a.ResampleHQ(21, 9)", RGB],
  ['Expr(a, b, "x y * sqrt x sin + y[1,-1] max")', YUV],
  ['Overlay(a, b, x=3, mask=b, opacity=0.7, mode="multiply")', YUV],
  ["a.VNoise(10, 200).VSimilar(90, true).VSimilar(false, 70)", ["RGB24", "RGB32"]],
  ['mt_makediff(a, b).mt_edge("prewitt", 20, 200).mt_expand().mt_convolution()', YUV],
  ["mt_hysteresis(a.mt_binarize(250), b.mt_binarize(140))", YUV],
  ['mt_lutf(a, b, "median", "x y + 2 /").mt_lutf(b, "std", "x").mt_lutf(a, "average", "x y + 2 /")', YUV],
  ["a.VMostCommon(3, 2, 40)", ["RGB24"]],
  ["mt_merge(a, b, b, luma=true)", YUV],
  ["mt_gradient(StackVertical(a, b), StackVertical(b, a))", YUV],
  ["Merge(a, b, 0.3)", YUV],
  ["Layer(a, Mask(b, a).ColorKeyMask($808080, 90), x=1)", RGB],
  ["Layer(a.AddBorders(0, 0, 1, 1).ConvertToYUVA420(), b.AddBorders(0, 0, 1, 1).ConvertToYUVA420())", RGB],
  ['a.Subtitle("Wg", size=12)', YUV],
  ["a.nnedi3(dh=true, nsize=4, nns=0)", YUV],
  ["a.WeaveColumns(2).Invert().SeparateColumns(2)", YUV],
  ["a.WeaveColumns(3).Invert().SeparateColumns(71).WeaveColumns(5)", YUV],
  ['a.Histogram("classic")', YUV],
  ['a.Histogram("levels")', YUV],
  ['a.Histogram("color")', YUV],
  ['a.Histogram("color2")', YUV],
  ["AudioDub(a, Tone()).Waveform()", YUV],
  ["a.RemoveGrain(2, 20, 11).Repair(b, 6).Clense().TemporalRepair(b, 1)", YUV],
  ["a.TUnsharp(thresholdU=200, type=4).TUnsharp(type=6, lim=50)", YUV],
  ["a.TemporalSoften(1, 90, 90, 200)", YUV],
  ["a.Crop(0, 1, 0, 0).SangNom2(aa=128, aac=128)", YUV],
  ["a.BWDIF(3, thr=20)", YUV],
  ["a.EEDI2(pp=3)", ["YV24", "YUV444P16"]],
  ["a.eedi3(dh=true, mdis=5, hp=true)", YUV],
  ["a.AddBorders(0, 0, 1, 0).ConvertToYUY2().SpatialSoften(2, 90, 90)", ["YV24"]],
  ["a.ConvertToStacked().Invert().ConvertFromStacked()", ["YUV444P16"]],
  ['AudioDub(a, Tone()).Histogram("stereo")', ["YV24"]],
  ["mixed", ["YV24"]],
  ["runs", ["YV24"]],
];

function kernelsOf({ operation, inputs, history }) {
  return [operation.kernel, ...(history ? [history.steps.next.kernel] : []), ...inputs.flatMap(kernelsOf)];
}

function vectorKernels() {
  const folder = join(ROOT, "packages/native/src");
  const sources = readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".cc"))
    .map((name) => readFileSync(join(folder, name), "utf8"));
  return sources
    .filter((text) => /hwy\/|drawing\.h/.test(text))
    .flatMap((text) => [...text.matchAll(/RegisterKernel<[^(]*\("(\w+)"/g)].map((found) => found[1]));
}

test("every vector kernel gives the scalar code's bits, on a view of odd size", () => {
  const used = new Set();
  for (const [call, types] of CALLS) {
    for (const type of types) {
      const [first, second] = [1, 2].map((seed) => noiseClip(type, 76, 16, seed, 3));
      const mix = operation("mixPlanes", () => ({ shift: 9, planes }));
      const mixed = new Clip(noiseClip("YV24", 71, 13, 3).video.through(mix), undefined);
      const findRuns = operation("darkRuns", () => ({ thresholds: [200, 256, 170] }));
      const runs = new Clip(
        mixed.video.through(findRuns, { format: noiseClip("Y16", 1, 1, 1).video.format, width: 15, height: 71 }),
        undefined,
      );
      const script = `a = first.Crop(3, 1, 71, 13)\nb = second.Crop(1, 2, 71, 13)\n${call}`;
      const compute = ({ video, planes }) => {
        for (const kernel of kernelsOf(video.frame(1).picture)) used.add(kernel);
        return planes(1);
      };
      onEveryTarget(() =>
        withScript(script, compute, { given: { first, second, mixed, runs }, dataFolder: weightsFolder() }),
      );
    }
  }
  const all = vectorKernels();
  expect(all).toContain("resample");
  expect(all.filter((kernel) => !used.has(kernel))).toEqual([]);
});

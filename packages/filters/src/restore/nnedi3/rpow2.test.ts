import { expect, test } from "vitest";
import { folderWith } from "../../../../../tests/support/folders.ts";
import { weightsFolder } from "../../../../../tests/support/nnedi3-weights.ts";
import { clipOf, firstFrame, noiseClip } from "../../../../../tests/support/scripts.ts";

const folder = weightsFolder();
/** Equal weights leave every pixel to cubic interpolation, which is exact on a ramp. */
const allCubic = folderWith({ "nnedi3_weights.bin": new Float32Array(13_574_928 / 4).fill(0.5) });
const frameOf = (script, Source, more = {}) => firstFrame(script, { folder, given: { Source }, ...more });
const step = (across, down) =>
  `TurnRight.nnedi3(${across}, true, nsize=0, nns=0).TurnLeft.nnedi3(${down}, true, nsize=0, nns=0)`;

test.each([
  ["RGB32", "2", step(1, 1)],
  [
    "YV24",
    '4, cshift="bicubicresize", fwidth=50, ep1=0.5',
    `${step(1, 1)}.${step(0, 0)}.BicubicResize(50, 32, 1/3.0, 0.5, -0.5, -0.5)`,
  ],
  ["Y16", '2, cshift="LanczosResizeMT", ep0=2', `${step(1, 1)}.LanczosResize(24, 16, -0.5, -0.5, taps=2)`],
])("%s with the arguments %s equals the turns and resize that it stands for", (type, args, chain) => {
  const source = noiseClip(type, 12, 8, 3);
  expect(frameOf(`Source.nnedi3_rpow2(${args}, nns=0)`, source)).toEqual(frameOf(`Source.${chain}`, source));
});

test("4:2:0 keeps its left columns, and its chroma is moved back onto the luma", () => {
  const source = noiseClip("YV12", 12, 8, 3);
  const [y, u] = frameOf("Source.nnedi3_rpow2(4, nns=0)", source);
  const chain = `${step(1, 1)}.${step(1, 0)}`;
  expect(y).toEqual(frameOf(`Source.ExtractY.${chain}`, source)[0]);
  expect(u).toEqual(frameOf(`Source.ExtractU.${chain}.Spline36Resize(24, 16, 0, -0.25)`, source)[0]);
});

test.each([
  ["mpeg2=true", 0.25],
  ["mpeg2=false", 0.5],
  ["csresize=false", 0.5],
])("with cshift and %s, a sample of each plane comes from where it should", (option, chromaSiting) => {
  const source = clipOf("YUV420P16", 64, 4, (x) => 1000 * x);
  const planes = frameOf(`Source.nnedi3_rpow2(4, nns=0, cshift="BilinearResize", fwidth=128, ${option})`, source, {
    folder: allCubic,
  });
  for (const [plane, siting] of [
    [0, 0.5],
    [1, chromaSiting],
  ]) {
    const position = (32 + siting) / 2 - siting;
    expect(Math.abs(planes[plane][32] / 1000 - position)).toBeLessThan(0.005);
  }
});

test("range bounds the result, and a size without cshift gives a warning", () => {
  const warnings = [];
  const white = clipOf("Y8", 2, 2, () => 255);
  const [plane] = frameOf("Source.nnedi3_rpow2(2, nns=0, fwidth=9, range=2)", white, {
    warn: (text) => warnings.push(text),
  });
  expect(plane).toEqual(Array(16).fill(235));
  expect(warnings).toEqual([expect.stringContaining("no effect without cshift")]);
});

test.each([
  ["nnedi3x_rpow2(nns=0)", "nnedi3_rpow2(2, nns=0, pscrn=0)"],
  ["nnedi3x(0, U=false)", "nnedi3(0, U=false, pscrn=0)"],
  ["nnedi3ocl(dw=0)", "TurnLeft.FlipVertical.nnedi3(0, true, pscrn=0).FlipVertical.TurnRight.nnedi3(0, true, pscrn=0)"],
  ["NNEDI3CL(1, dw=true)", "TurnLeft.FlipVertical.nnedi3(1, true).FlipVertical.TurnRight"],
  ["NNEDI3CL(1, planes=0, luma=true)", "ExtractY.nnedi3(1)"],
  ["ConvertToPlanarRGB.NNEDI3CL(1, planes=[0])", "ConvertToPlanarRGB.nnedi3(1, Y=false, U=false)"],
])("%s equals %s", (call, same) => {
  const source = noiseClip("YV24", 12, 8, 4);
  expect(frameOf(`Source.${call}`, source)).toEqual(frameOf(`Source.${same}`, source));
});

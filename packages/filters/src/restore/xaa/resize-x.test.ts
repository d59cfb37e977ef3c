import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip } from "../../../../../tests/support/scripts.ts";

const given = { Noise: noiseClip("YV12", 24, 16, 1), Deep: noiseClip("YUV420P16", 24, 16, 2) };
const run = (script) => firstFrame(script, { given });
const farthest = (a, b) => Math.max(...a.flat().map((value, i) => Math.abs(value - b.flat()[i])));

test.each([
  ["", 'Spline36Resize(36, 10, placement="mpeg2")'],
  [', cplace="MPEG1"', 'Spline36Resize(36, 10, placement="mpeg1")'],
  [', 1.5, 2, -3, 11, "Lanczos4"', 'LanczosResize(36, 10, 1.5, 2, -3, 11, taps=4, placement="mpeg2")'],
  [', 1, 0, 0, 0, "PointResize"', "PointResize(36, 10, 1, 0, 24, 16)"],
  [', kernel="CatRom"', 'BicubicResize(36, 10, 0, 0.5, placement="mpeg2")'],
  [', kernel="SoftCubic50"', 'BicubicResize(36, 10, 0.5, 0.5, placement="mpeg2")'],
  [', kernel="Gauss", a1=50', 'GaussResize(36, 10, p=50, placement="mpeg2")'],
  [', kernel="Spline", taps=2', 'Spline16Resize(36, 10, placement="mpeg2")'],
])("ResizeX(36, 10%s) is %s", (args, core) => {
  expect(farthest(run(`Noise.ResizeX(36, 10${args})`), run(`Noise.${core}`))).toBe(0);
});

test("stacked clips are resized at 16 bits", () => {
  const resized = 'Spline36Resize(12, 8, placement="mpeg2").ConvertToStacked()';
  expect(run("Deep.ConvertToStacked().ResizeX(12, 8, lsb_in=true, lsb=true)")).toEqual(run(`Deep.${resized}`));
  expect(run("Noise.ResizeX(12, 8, lsb=true)")).toEqual(run(`Noise.ConvertBits(16).${resized}`));
  const dithered = run("Deep.ConvertToStacked().ResizeX(24, 16, lsb_in=true)");
  expect(farthest(dithered, run("Deep.ConvertBits(8)"))).toBeLessThanOrEqual(2);
});

test("Box averages, and planes that are left out are grey", () => {
  const Ramp = clipOf("YV24", 4, 1, (x) => 10 * x);
  const planes = (args) => firstFrame(`Ramp.ResizeX(2, 1, kernel="Box", ${args})`, { given: { Ramp } }).flat();
  expect(planes("chroma=false")).toEqual([5, 25, 128, 128, 128, 128]);
  expect(planes("luma=false")).toEqual([128, 128, 5, 25, 5, 25]);
});

test.each([
  ["11, 8", /target_width must be even/],
  ['12, 8, kernel="Impulse"', /kernel must be one of Point/],
  ['12, 8, kernel="Spline9999"', /1 to 100 taps/],
  ['12, 8, kernel="SoftCubic101"', /softness/],
  ["12, 8, src_width=-30", /must not be empty/],
])("ResizeX(%s) is refused", (args, message) => {
  expect(() => evaluate(`Noise.ResizeX(${args})`, { given })).toThrow(message);
});

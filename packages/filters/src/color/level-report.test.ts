import { expect, test } from "vitest";
import { clipOf, firstFrame, withScript } from "../../../../tests/support/scripts.ts";
import { levelReport } from "./level-report.ts";

function cells(clip) {
  return withScript("0", ({ host }) => {
    const call = { host, clock: { excusing: (work) => work() } };
    return levelReport(
      clip.video,
      call,
    )(0)
      .split("\n")
      .map((line) => line.split(/ {2,}/));
  });
}

test("the loose ends leave out a 256th of the samples", () => {
  expect(cells(clipOf("Y10", 512, 1, (x) => x))).toEqual([
    ["Frame 0", "Luma Y"],
    ["Average", "255.50"],
    ["Minimum", "0"],
    ["Maximum", "511"],
    ["Loose Minimum", "2"],
    ["Loose Maximum", "509"],
  ]);
});

test("RGB is listed from red to blue, with its deviation", () => {
  expect(cells(clipOf("RGB24", 2, 1, (x, _y, plane) => 2 * x * plane))[2]).toEqual([
    "Std Deviation",
    "2.00",
    "0.00",
    "1.00",
  ]);
});

test("float chroma keeps its sign", () => {
  expect(cells(clipOf("YUV444PS", 1, 1, () => -0.2)).at(-1)).toEqual([
    "Loose Maximum",
    "0.00000",
    "-0.20000",
    "-0.20000",
  ]);
});

test.each([
  ["YV12", "ColorYUV"],
  ["RGB32", "RGBAdjust"],
])("on %s, %s writes at the top only", (type, filter) => {
  const [plane] = firstFrame(`BlankClip(1, 320, 240, "${type}").${filter}(analyze=true)`);
  expect(Math.max(...plane.slice(0, 320 * 120))).toBeGreaterThan(128);
  expect(new Set(plane.slice(320 * 120)).size).toBe(1);
});

import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

const flat = (colors) => `BlankClip(1, 1, 1, "YV24", colors=[${colors}])`;

test.each([
  ['"add", 64', [125, 85, 136]],
  ['"add", use_chroma=false', [200, 128, 128]],
  ['"subtract"', [55, 215, 95]],
  ['"mul"', [78, 40, 160]],
  ['"fast"', [150, 70, 144]],
  ['"lighten", threshold=99', [200, 40, 160]],
  ['"lighten", threshold=100', [100, 100, 128]],
  ['"darken"', [100, 100, 128]],
])("Layer(%s)", (args, expected) => {
  expect(firstFrame(`Layer(${flat([100, 100, 128])}, ${flat([200, 40, 160])}, ${args})`).flat()).toEqual(expected);
});

test.each([
  ["mpeg1", [100, 0]],
  ["mpeg2", [50, 50]],
])("chroma placed as in %s sees its share of one opaque column", (placement, expected) => {
  const given = {
    A: clipOf("YUVA422", 4, 1, () => 0),
    B: clipOf("YUVA422", 4, 1, (x, _y, plane) => (plane < 3 ? 200 : x === 1 ? 255 : 0)),
  };
  const [luma, chroma] = firstFrame(`Layer(A, B, placement="${placement}")`, { given });
  expect([luma, chroma]).toEqual([[0, 200, 0, 0], expected]);
});

test.each([
  ["YUVA420", '"lighten"'],
  ["YV411", '"darken"'],
  ["RGB64", '"mul", use_chroma=false'],
  ["YUVA422PS", '"subtract"'],
])("%s through Layer(%s) is the same on every target", (type, args) => {
  const given = { A: noiseClip(type, 84, 8, 1), B: noiseClip(type, 76, 6, 2) };
  const text = `Layer(A.Crop(4, 2, 0, 0), B, ${args}, x=-4, y=2, opacity=0.7)`;
  onEveryTarget(() => withScript(text, ({ planes }) => planes(), { given }));
});

test.each([
  ["level=5, opacity=0.5", /level or opacity/],
  ['"fast", use_chroma=false', /use_chroma=false needs/],
])("Layer(%s) is refused", (args, message) => {
  expect(() => evaluate(`Layer(BlankClip(), BlankClip(), ${args})`)).toThrow(message);
});

import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame } from "../../../../tests/support/scripts.ts";

test.each([
  [6, [0, 2, 1, 3, 4, 5]],
  [7, [0, 2, 1, 3, 4, 6, 5]],
])("of %i rows, chroma rows change places where both exist", (height, chroma) => {
  const given = { Rows: clipOf("YUY2", 2, height, (_x, y) => y) };
  const luma = chroma.flatMap((_, y) => [y, y]);
  expect(firstFrame("Rows.FixBrokenChromaUpsampling()", { given })).toEqual([luma, chroma, chroma]);
});

test("other formats are refused", () => {
  expect(() => evaluate("BlankClip().FixBrokenChromaUpsampling()")).toThrow(/clip must be YUY2 \(got RGB32\)/);
});

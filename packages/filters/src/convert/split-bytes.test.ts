import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

test("the bytes lie as the formats say", () => {
  const given = {
    Grey: clipOf("Y16", 2, 1, (x) => [0x0102, 0x0304][x]),
    Color: clipOf("RGB48", 1, 1, (_x, _y, plane) => [0x0403, 0x0201, 0x0605][plane]),
  };
  expect(firstFrame("Grey.ConvertToStacked()", { given })).toEqual([[1, 3, 2, 4]]);
  expect(firstFrame("Grey.ConvertToDoubleWidth()", { given })).toEqual([[2, 1, 4, 3]]);
  // In memory the bytes are 1 to 6, blue first.
  expect(firstFrame("Color.ConvertToDoubleWidth()", { given }).flat()).toEqual([2, 5, 1, 4, 3, 6]);
});

test.each([
  ["Stacked", "YUV444P16"],
  ["DoubleWidth", "Y16"],
  ["DoubleWidth", "RGB48"],
  ["DoubleWidth", "RGB64"],
])("ConvertFrom%s gives %s back, on every vector target", (layout, type) => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 80 }), fc.nat(), (width, seed) => {
      const given = { Noise: noiseClip(type, width, 3, seed) };
      const script = `Noise.Crop(1, 0, 0, 0).ConvertTo${layout}().ConvertFrom${layout}()`;
      const back = withScript(script, ({ planes }) => onEveryTarget(planes).map((plane) => [...plane]), { given });
      expect(back).toEqual(firstFrame("Noise.Crop(1, 0, 0, 0)", { given }));
    }),
    { numRuns: 8 },
  );
});

test.each([
  ["ConvertToStacked()", /clip must be one of YUV420P16/],
  ["ConvertFromStacked(9)", /bits must be one of 10, 12, 14, 16/],
  ["ConvertFromStacked()", /half the height must be even/],
  ["ConvertFromDoubleWidth()", /half the width must be even/],
])("%s is refused", (call, message) => expect(() => evaluate(`BlankClip(1, 6, 6, "YV12").${call}`)).toThrow(message));

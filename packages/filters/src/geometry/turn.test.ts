import { sampleAspectOf } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

test.each(["TurnLeft", "TurnRight"])("%s moves every sample of a cropped view to its place", (name) => {
  const side = fc.integer({ min: 1, max: 90 });
  fc.assert(
    fc.property(fc.constantFrom("Y8", "Y16", "Y32", "RGB32"), side, side, fc.nat(3), (type, width, height, left) => {
      const Noise = noiseClip(type, left + width, height, left);
      const from = (i) => {
        const [x, y] = [i % height, Math.floor(i / height)];
        return name === "TurnLeft"
          ? x * (left + width) + left + width - 1 - y
          : (height - 1 - x) * (left + width) + left + y;
      };
      const check = ({ planes }) => {
        const expected = planes(0, Noise.video).map((all) => all.slice(0, width * height).map((_, i) => all[from(i)]));
        expect(onEveryTarget(planes)).toEqual(expected);
      };
      withScript(`Noise.Crop(${left}, 0, 0, 0).${name}()`, check, { given: { Noise } });
    }),
    { numRuns: 25 },
  );
});

test("YUY2 chroma is averaged over the rows that become a pair", () => {
  const given = { Tall: clipOf("YUY2", 2, 4, (x, y) => 11 * y + x) };
  expect(firstFrame("Tall.TurnRight()", { given })[1]).toEqual([28, 6, 28, 6]);
});

test("a ramp in 4:2:2 chroma stays a ramp, sampled between the rows", () => {
  const given = { Ramp: clipOf("YUV422P16", 2, 16, (_x, y) => 1000 * y) };
  expect(firstFrame("Ramp.TurnLeft()", { given })[1].slice(2, 6)).toEqual([4500, 6500, 8500, 10500]);
});

test("pixels turn with the picture", () => {
  const { video } = evaluate('BlankClip().propSet("_SARNum", 8).propSet("_SARDen", 9).TurnLeft()');
  expect(sampleAspectOf(video.firstProps)).toEqual({ num: 9, den: 8 });
});

test("a height that cannot become the width is refused", () => {
  expect(() => evaluate('BlankClip(height=6, pixel_type="YV411").TurnLeft()')).toThrow(
    /height must be a multiple of 4/,
  );
});

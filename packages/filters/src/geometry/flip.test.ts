import fc from "fast-check";
import { expect, test } from "vitest";
import { noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

test.each([
  ["FlipVertical", false, true],
  ["FlipHorizontal", true, false],
  ["Turn180", true, true],
])("%s moves every sample of a cropped view to its place", (name, across, down) => {
  const types = fc.constantFrom("Y8", "RGB32", "YUVA444P10", "RGBPS");
  const sizes = [fc.integer({ min: 1, max: 200 }), fc.integer({ min: 1, max: 5 }), fc.nat(3)];
  fc.assert(
    fc.property(types, ...sizes, fc.nat(), (type, width, height, left, seed) => {
      const Noise = noiseClip(type, left + width, height, seed);
      const from = (i) => {
        const [x, y] = [i % width, Math.floor(i / width)];
        return (down ? height - 1 - y : y) * (left + width) + left + (across ? width - 1 - x : x);
      };
      const check = ({ planes }) => {
        const expected = planes(0, Noise.video).map((all) => all.slice(0, width * height).map((_, i) => all[from(i)]));
        expect(onEveryTarget(planes)).toEqual(expected);
      };
      withScript(`Noise.Crop(${left}, 0, 0, 0).${name}()`, check, { given: { Noise } });
    }),
    { numRuns: 60 },
  );
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, evaluate, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

test.each(["Rows", "Columns"])("Separate%s deals them out, and weaving restores the frame", (lines) => {
  const counts = [fc.integer({ min: 1, max: 140 }), fc.constantFrom(1, 2, 2, 2, 3, 5)];
  fc.assert(
    fc.property(fc.constantFrom("Y8", "Y16", "Y32"), ...counts, (type, columns, interval) => {
      const width = columns * interval;
      const options = { given: { Noise: noiseClip(type, width + 1, interval, columns) } };
      const source = "Noise.Crop(1, 0, 0, 0)";
      const [whole] = withScript(source, ({ planes }) => planes(), options);
      const line = (i) => (lines === "Rows" ? Math.floor(i / width) : i % width);
      const dealt = ({ video, planes }) => {
        expect(video).toMatchObject({ frames: interval, fps: { num: 25 * interval, den: 1 } });
        for (let n = 0; n < interval; n++) {
          expect(onEveryTarget(() => planes(n))).toEqual([whole.filter((_, i) => line(i) % interval === n)]);
        }
      };
      const separated = `${source}.Separate${lines}(${interval})`;
      withScript(separated, dealt, options);
      expect(
        withScript(`${separated}.Weave${lines}(${interval})`, ({ planes }) => onEveryTarget(planes), options),
      ).toEqual([whole]);
    }),
    { numRuns: 20 },
  );
});

test("the last frame fills a short group", () => {
  const given = { Count: clipOf("Y8", 1, 1, (_x, _y, _plane, n) => n, 5) };
  const last = ({ video, planes }) => [video.frames, ...planes(1)[0]];
  expect(withScript("Count.WeaveColumns(3)", last, { given })).toEqual([2, 3, 4, 4]);
});

test.each([
  ["SeparateRows(5)", /interval must divide the height, 12 \(got 5\)/],
  ["SeparateColumns(4)", /width \/ interval must be even for YV12 \(got 3\)/],
  ["WeaveRows(0)", /period must be from 1 to/],
])("%s is refused", (call, message) => {
  expect(() => evaluate(`BlankClip(width=12, height=12, pixel_type="YV12").${call}`)).toThrow(message);
});

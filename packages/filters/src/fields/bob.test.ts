import { expect, test } from "vitest";
import { clipOf, withScript } from "../../../../tests/support/scripts.ts";

test.each(["AssumeTFF()", "AssumeBFF()", "SeparateFields()"])(
  "after %s, both fields of a ramp give the ramp",
  (first) => {
    const check = ({ video, planes }) => {
      expect(video).toMatchObject({ height: 16, frames: 2, fps: { num: 50, den: 1 }, fieldBased: false });
      expect(video.parity(1)).toBe(video.parity(0));
      for (const n of [0, 1]) expect([...planes(n)[0].slice(5, 11)]).toEqual([50, 60, 70, 80, 90, 100]);
    };
    withScript(`Ramp.${first}.Bob()`, check, { given: { Ramp: clipOf("Y8", 1, 16, (_x, y) => 10 * y) } });
  },
);

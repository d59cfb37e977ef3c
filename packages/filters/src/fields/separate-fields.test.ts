import { expect, test } from "vitest";
import { clipOf, evaluate, withScript } from "../../../../tests/support/scripts.ts";

const given = { Rows: clipOf("YV12", 2, 4, (_x, y, _plane, n) => 10 * n + y, 2) };
const top = [true, [10, 10, 12, 12], [10], [10]];
const bottom = [false, [11, 11, 13, 13], [11], [11]];

test.each([
  ["AssumeTFF", [top, bottom]],
  ["AssumeBFF", [bottom, top]],
])("after %s, the fields come in that order", (assume, expected) => {
  const check = ({ video, planes }) => {
    expect(video).toMatchObject({ height: 2, frames: 4, fps: { num: 50, den: 1 }, fieldBased: true });
    expect([2, 3].map((n) => [video.parity(n), ...planes(n).map((plane) => [...plane])])).toEqual(expected);
  };
  withScript(`Rows.${assume}().SeparateFields()`, check, { given });
});

test.each([
  ["Rows.Crop(0, 0, 0, 2)", /height must be a multiple of 4 for YV12 \(got 2\)/],
  ["BlankClip().SeparateFields()", /field-based already/],
])("the fields of %s are refused", (clip, message) => {
  expect(() => evaluate(`${clip}.SeparateFields()`, { given })).toThrow(message);
});

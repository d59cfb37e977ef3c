import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame } from "../../../../tests/support/scripts.ts";

const given = { Grid: clipOf("YV12", 8, 6, (x, y) => 10 * y + x) };

test.each(["2, 2, 4, 2", "2, 2, -2, -2"])("Crop(%s) cuts luma and chroma alike", (args) => {
  expect(firstFrame(`Grid.Crop(${args})`, { given })).toEqual([
    [22, 23, 24, 25, 32, 33, 34, 35],
    [11, 12],
    [11, 12],
  ]);
});

test.each(["0, 1, 0, 0", "0, 0, 10, 2", "4, 0, -4, 0", "-2, 0, 0, 0"])("Crop(%s) is refused", (args) => {
  expect(() => evaluate(`Grid.Crop(${args})`, { given })).toThrow(/^Crop: /);
});

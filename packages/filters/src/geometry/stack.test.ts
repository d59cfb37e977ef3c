import { Clip } from "@framefarm/core";
import { expect, test } from "vitest";
import { clipOf, evaluate, firstFrame, withScript } from "../../../../tests/support/scripts.ts";
import { onCanvas } from "./canvas.ts";

const given = {
  Short: clipOf("Y8", 2, 1, (x, _y, _plane, n) => 10 * n + x, 2),
  Long: clipOf("Y8", 2, 1, (x, _y, _plane, n) => 100 + 10 * n + x, 3),
  Square: clipOf("Y8", 2, 2, (x, y) => 1 + x + 2 * y),
};

test.each([
  ["StackHorizontal", { width: 6, height: 1 }],
  ["StackVertical", { width: 2, height: 3 }],
])("%s lasts as long as its longest clip", (name, size) => {
  const check = ({ video, planes }) => {
    expect(video).toMatchObject({ ...size, frames: 3 });
    expect([...planes(2)[0]]).toEqual([10, 11, 120, 121, 10, 11]);
  };
  withScript(`${name}(Short, Long, Short)`, check, { given });
});

test("a stack keeps the first clip's frame times, and goes on at its rate", () => {
  const Timed = given.Short.withVideo(given.Short.video.with({ timing: { startOf: (n) => n * n } }));
  const { video } = evaluate("StackVertical(Timed, Long)", { given: { ...given, Timed } });
  expect([1, 2, 3].map((n) => video.startOf(n))).toEqual([1, 4, 4.04]);
});

test("ShowFiveVersions staggers its clips on grey", () => {
  expect(firstFrame("ShowFiveVersions(Short, Long, Long, Short, Short)", { given })).toEqual([
    [0, 1, 100, 101, 0, 1, 128, 100, 101, 0, 1, 128],
  ]);
});

test("tiles on a canvas cover earlier ones, and are cut at its edges", () => {
  const tiles = [
    [1, 1],
    [0, 0],
    [-1, 2],
    [3, -1],
    [9, 0],
  ].map(([left, top]) => ({ video: given.Square.video, left, top }));
  const Laid = new Clip(onCanvas({ width: 4, height: 3, background: () => 9 }, tiles), undefined);
  expect(firstFrame("Laid", { given: { Laid } })).toEqual([[1, 2, 9, 3, 3, 4, 2, 9, 2, 3, 4, 9]]);
});

test.each([
  ["StackHorizontal(Short, Long, Square)", /clip 3 must have the height of the first, 1 \(got 2\)/],
  ["StackVertical(Short, BlankClip(width=2))", /clip 2 must have the pixel type of the first, Y8 \(got RGB32\)/],
  ["StackVertical(Short, BlankClip(Short, length=0))", /clip 2 has no frames/],
])("%s is refused", (script, message) => {
  expect(() => evaluate(script, { given })).toThrow(message);
});

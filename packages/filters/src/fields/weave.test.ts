import { intProp } from "@framefarm/core";
import { expect, test } from "vitest";
import { clipOf, evaluate, withScript } from "../../../../tests/support/scripts.ts";

const given = { Rows: clipOf("Y8", 1, 2, (_x, y, _plane, n) => 10 * n + y, 2) };

// Each frame is its first field, then its rows.
test.each([
  ["SeparateFields().Weave()", 25, "B 0,1; B 10,11"],
  ["AssumeTFF().SeparateFields().Trim(1, 0).Weave()", 25, "B 10,1; B 10,11"],
  ["SeparateFields().ComplementParity().Weave()", 25, "T 1,0; T 11,10"],
  ["SwapFields()", 25, "T 1,0; T 11,10"],
  ["AssumeTFF().AssumeFieldBased().Weave()", 12.5, "B 10,0,11,1"],
  ["AssumeTFF().SeparateFields().DoubleWeave()", 50, "T 0,1; B 10,1; T 10,11; B 10,11"],
  ["AssumeTFF().DoubleWeave()", 50, "T 0,1; B 10,1; T 10,11; B 10,11"],
  ["DoubleWeave()", 50, "B 0,1; T 0,11; B 10,11; T 10,11"],
  ["DoubleWeave().Pulldown(1, 8)", 20, "B 0,11; B 10,11"],
  ["AssumeTFF().SeparateFields().AssumeFrameBased()", 50, "B 0; B 1; B 10; B 11"],
])("%s", (chain, rate, expected) => {
  const check = ({ video, planes }) => {
    const frames = Array.from({ length: video.frames }, (_, n) => `${video.parity(n) ? "T" : "B"} ${planes(n)[0]}`);
    expect([video.fieldBased, video.fps.num / video.fps.den, frames.join("; ")]).toEqual([false, rate, expected]);
  };
  withScript(`Rows.${chain}`, check, { given });
});

test.each([
  ["SeparateFields().Weave()", [2, 8, 9], [2, 8, 9]],
  ["SeparateFields().Weave()", [1, 2, 1], [1, 2, 1]],
  ["SeparateFields().Weave()", [0, 1, 1], [0, 1, 1]],
  ["SeparateFields().Trim(1, 0).Weave()", [2, 8, 9], [1, 8, 9]],
  ["SeparateFields().BilinearResize(640, 240).Weave()", [2, 8, 9], [2, 1, 1]],
  ["DoubleWeave().SelectOdd()", [2, 8, 9], [1, 8, 9]],
  ["ComplementParity()", [2, 8, 9], [1, 8, 9]],
  ["SwapFields()", [0, 8, 9], [0, 8, 9]],
  ["Bob()", [2, 2, 1], [0, 2, 1]],
  ["Bob(height=240)", [2, 8, 9], [0, 4, 9]],
])("%s turns the field order and aspect %j into %j", (chain, before, after) => {
  const keys = ["_FieldBased", "_SARNum", "_SARDen"];
  const tags = keys.map((key, i) => `propSet("${key}", ${before[i]})`).join(".");
  const { video } = evaluate(`BlankClip(width=720).AssumeTFF().${tags}.${chain}`);
  expect(keys.map((key) => intProp(video.firstProps, key))).toEqual(after);
});

test("frames cannot be woven", () => {
  expect(() => evaluate("Rows.Weave()", { given })).toThrow(/must be field-based/);
});

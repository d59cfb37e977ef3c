import { intProp } from "@framefarm/core";
import { expect, test } from "vitest";
import { evaluate } from "../../../../tests/support/scripts.ts";

function propsAfter(given, call) {
  const sets = Object.entries(given).map(([key, value]) => `.propSet("${key}", ${value})`);
  const { firstProps } = evaluate(`BlankClip(width=720, height=480, pixel_type="YV12")${sets.join("")}.${call}`).video;
  return Object.keys(given).map((key) => intProp(firstProps, key));
}

test.each([
  [[32, 27], "BilinearResize(360, 240)", [32, 27]],
  [[101, 100], "BilinearResize(1440, 960)", [101, 100]],
  [[32, 27], "BilinearResize(480, 480)", [16, 9]],
  [[32, 27], "BilinearResize(854, 480)", [1, 1]],
  [[10, 11], "BilinearResize(640, 480)", [1, 1]],
  [[10, 11], "BilinearResize(352, 480, src_left=8, src_width=704)", [20, 11]],
  [[10, 11], "BilinearResize(720, 480, src_width=360.5)", [721, 1584]],
  [[1, 1], "BilinearResize(100, 480)", [1, 1]],
  [[8, 9], "ReduceBy2()", [8, 9]],
  [[8, 9], "HorizontalReduceBy2()", [16, 9]],
  [[8, 9], "SeparateFields()", [4, 9]],
  [[8, 9], "SeparateFields().SelectEven().BilinearResize(640, 480)", [1, 1]],
])("pixels of %j after %s are %j", ([_SARNum, _SARDen], call, wanted) =>
  expect(propsAfter({ _SARNum, _SARDen }, call)).toEqual(wanted),
);

test.each([
  [2, "BilinearResize(640, 480)", 2],
  [2, "BilinearResize(720, 576)", 0],
  [1, "VerticalReduceBy2()", 0],
  [1, "SeparateFields()", 0],
  [1, "AssumeTFF()", 2],
  [2, "AssumeBFF()", 1],
  [0, "AssumeTFF()", 0],
])("_FieldBased %i after %s is %i", (_FieldBased, call, wanted) =>
  expect(propsAfter({ _FieldBased }, call)).toEqual([wanted]),
);

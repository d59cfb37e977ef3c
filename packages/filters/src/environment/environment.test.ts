import { expect, test } from "vitest";
import { folderWith } from "../../../../tests/support/folders.ts";
import { evaluate } from "../../../../tests/support/scripts.ts";

test("only plugins that are not built in raise a warning", () => {
  const warnings = [];
  evaluate('LoadPlugin("C:\\p\\FFMS2.dll")\nLoadCPlugin("C:\\p\\yadif.dll")', {
    warn: (message) => warnings.push(message),
  });
  expect(warnings).toEqual([expect.stringMatching(/^test\.avs:2:1: the plugin "yadif\.dll" is not built in/)]);
});

test("the usual tuning lines are accepted", () => {
  const text =
    'SetFilterMTMode("DEFAULT_MT_MODE", MT_MULTI_INSTANCE) SetMemoryMax(2048) BlankClip(7) Prefetch(4) FrameCount';
  expect(evaluate(text)).toBe(7n);
});

test("AddAutoloadDir and SetWorkingDir follow Windows paths", () => {
  const folder = folderWith({
    "lib/B.avsi": "function f() { 2 }",
    "lib/a.avsi": "function f() { 1 }",
    "lib/no.txt": "(",
    "x.avs": "30",
  });
  expect(evaluate('AddAutoloadDir("C:\\avs\\Lib") SetWorkingDir("E:\\work") f + Import("X.avs")', { folder })).toBe(
    32n,
  );
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../../../tests/support/folders.ts";
import { clipOf, evaluate, withScript } from "../../../../tests/support/scripts.ts";

const given = { Count: clipOf("Y8", 1, 1, (_x, _y, _plane, n) => 10 * n, 6) };
const LEVEL = 'function Level(v) { BlankClip(6, 1, 1, "Y8", colors=[v]) }\n';

/** The level of each frame. */
const levels = (text, folder) =>
  withScript(LEVEL + text, ({ video, planes }) => Array.from({ length: video.frames }, (_, n) => planes(n)[0][0]), {
    given,
    folder,
  });

test.each([
  ['Count.ScriptClip("current_frame % 2 == 1 ? Invert : last")', [0, 245, 20, 225, 40, 205]],
  ["k = 3 Count.ScriptClip(function [k] (clip c) { Level(k + c.YPlaneMax(offset=1)) })", [13, 23, 33, 43, 53, 53]],
  ['function now() { current_frame } Count.ScriptClip("Level(now)")', [0, 1, 2, 3, 4, 5]],
  ['ConditionalFilter(Count, Level(1), Level(2), "AverageLuma", "lessthan", "25")', [1, 1, 1, 2, 2, 2]],
  ['ConditionalFilter(Count, Level(1), Level(2), "YDifferenceToNext == 0")', [2, 2, 2, 2, 2, 1]],
  ['Count.ConditionalSelect("current_frame - 2", Level(1), Level(2))', [0, 10, 1, 2, 40, 50]],
  ['Animate(1, 4, "Level", 10, 20)', [10, 10, 13, 17, 20, 20]],
  ['Animate(0, 4, "Level", function (float stage) { stage * stage }, 0., 160.)', [0, 10, 40, 90, 160, 160]],
  ['Count.ApplyRange(2, 3, "Invert")', [0, 10, 235, 225, 40, 50]],
  ['function f(c, x) { c.ScriptClip("Level(x)").UseVar("x") } Count.f(9)', [9, 9, 9, 9, 9, 9]],
  [
    'Count.propSet("p", function () { 2 * current_frame }).ScriptClip("""Level(propGetInt("p", offset=1))""")',
    [2, 4, 6, 8, 10, 10],
  ],
])("%s", (text, expected) => expect(levels(text)).toEqual(expected));

test("ApplyRange switches the sound with the picture", () => {
  const { audio } = evaluate(
    'function Mute(c) { c.BlankClip() } ColorBars(8, 8).AssumeFPS(48000).ApplyRange(2, 3, "Mute")',
  );
  expect([...audio.read(1, 4)].filter((_, i) => i % 2 === 0).map((sample) => sample > 0)).toEqual([
    true,
    false,
    false,
    true,
  ]);
});

test.each([
  ['Count.ScriptClip("1 +")', /expected a value/],
  ['Count.ScriptClip("current_frame == 2 ? nothing : last")', /I don't know what 'nothing' means/],
  [
    'Count.ScriptClip("BlankClip()")',
    /ScriptClip for frame 0: the script's result must be 1x1 Y8 \(got 640x480 RGB32\)/,
  ],
  ["Count.AverageLuma", /works only in a run-time script/],
  ['Count.ScriptClip("AverageChromaU")', /Y8 has no U plane/],
  ['global c = Count global c = c.ScriptClip("c") c', /nested too deeply|call stack/],
])("%s fails", (text, message) => expect(() => levels(text)).toThrow(message));

describe("ConditionalReader", () => {
  const read = (file) =>
    levels('Count.ScriptClip("Level(v)").ConditionalReader("v.txt", "v")', folderWith({ "v.txt": file }));

  test.each([
    ["made by a tool\nTYPE int\r\n# none\r\nDefault 7\r\n2 9\r\nR 4 99 1", [7, 7, 9, 7, 1, 1]],
    ["type int\noffset 1\nI 0 3 0 10\n1 50", [0, 0, 50, 7, 10, 0]],
    ["type float\nI 0 4 1 2e1", [1, 6, 11, 15, 20, 0]],
  ])("%j", (file, expected) => expect(read(file)).toEqual(expected));

  test.each([
    ["1 2", /no line that gives the type/],
    ["type int\n\n3 x", /v\.txt, line 3: "x" is not of the file's type/],
    ["type bool\nI 0 3 0 1", /line 2: only int and float/],
    ["type int\nR 3 1 0", /first frame is after the last/],
  ])("%j is refused", (file, message) => expect(() => read(file)).toThrow(message));
});

test("WriteFile appends, writes an error in place of its value, and writes a repeated frame once", () => {
  const folder = folderWith({ log: "old\n" });
  levels('c = Count.Trim(0, 2).WriteFileIf("log", "current_frame != 1", "current_frame", "what") c + c', folder);
  expect(readFileSync(join(folder, "log"), "utf8")).toBe(
    "old\n0I don't know what 'what' means.\n2I don't know what 'what' means.\n",
  );
});

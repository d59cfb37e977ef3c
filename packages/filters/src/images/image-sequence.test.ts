import { statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { AssetTree, InputFiles } from "@framefarm/core";
import { expect, test } from "vitest";
import { folderWith } from "../../../../tests/support/folders.ts";
import { evaluate, firstFrame, withScript } from "../../../../tests/support/scripts.ts";

const grey = (level, width = 200) =>
  Buffer.concat([Buffer.from(`P5 ${width} 32 255\n`), Buffer.alloc(width * 32, level)]);
const folder = folderWith({
  "n/p 001.pgm": "damaged",
  "n/P 002.pgm": grey(2),
  "n/p 004.pgm": grey(4),
  "n/p 005.pgm": grey(5, 8),
  "w/b.PGM": grey(1),
  "w/C.pgm": grey(2),
  "w/sub/a.pgm": grey(3),
  "w/notes.txt": "",
});
const levels = (script, options) =>
  withScript(script, ({ video, planes }) => Array.from({ length: video.frames }, (_, n) => Math.max(...planes(n)[0])), {
    folder,
    ...options,
  });

test("a missing, damaged or misfitting image is black, and gapless leaves out the missing", () => {
  const script = 'CoronaSequence("C:\\x\\N\\p%4.3d.pgm", 1, 6, textmode=-1';
  expect(levels(`${script})`)).toEqual([0, 2, 0, 4, 0, 0]);
  expect(levels(`${script}, gapless=true)`)).toEqual([0, 2, 4, 0]);
  expect(evaluate('CoronaSequence("n/p%4.3d.pgm")', { folder }).video).toMatchObject({
    frames: 1501,
    width: 200,
    fps: { num: 25 },
    format: { name: "RGB32" },
  });
});

test("unless textmode is -1, such a frame has a message", () => {
  expect(levels('CoronaSequence("n/p%4.3d.pgm", 1, 4)').map((level) => Math.min(level, 100))).toEqual([100, 2, 100, 4]);
});

test("wildcards include subfolders, sorted by path, name or date", () => {
  ["w/C.pgm", "w/sub/a.pgm", "w/b.PGM"].forEach((name, i) => {
    utimesSync(join(folder, name), 1000 + i, 1000 + i);
  });
  expect([0, 1, 2, 3].map((sort) => levels(`CoronaSequence("w\\?.pg*", sort=${sort})`).join(""))).toEqual([
    "123",
    "123",
    "312",
    "231",
  ]);
});

test("a job finds the files that a local run used, but has no dates", () => {
  const script = 'CoronaSequence("D:\\W\\*.pgm", sort=2)';
  const used = withScript(script, ({ host }) => [...host.files.used.keys()], { folder });
  const tree = new AssetTree(
    join(folder, "test.avs"),
    used.map((path) => [path, path]),
    { sourcePath: (path) => path, diskPath: (path) => path, size: (path) => statSync(path).size },
  );
  const files = new InputFiles(tree, folder);
  expect(levels(script, { files })).toEqual([3, 1, 2]);
  expect(() => levels(script.replace("2", "3"), { files })).toThrow("sort=3 needs the files' dates");
});

test("two Windows folders cannot both be the script's", () => {
  const script = 'CoronaSequence("D:\\one\\*.pgm") + CoronaSequence("D:\\two\\*.pgm")';
  expect(() => evaluate(script, { folder: join(folder, "w") })).toThrow("would both be");
});

test("without images there is a message and a warning", () => {
  const warnings = [];
  const [green] = firstFrame('CoronaSequence("w/*.txt")', { folder, warn: (text) => warnings.push(text) });
  expect(green).toHaveLength(512 * 24);
  expect(Math.max(...green)).toBeGreaterThan(100);
  expect(warnings).toContainEqual(expect.stringContaining('no image that can be read matches "w/*.txt"'));
});

test("textmode prints the name, the path or an expression of it", () => {
  const shown = (args) => firstFrame(`filename = 0\nCoronaSequence("c:\\w\\b*.pgm", ${args})`, { folder });
  const printing = (expression) => shown(`textmode=3, expression="""${expression} """`);
  expect(shown("textmode=1")).toEqual(printing('"b.PGM"'));
  expect(shown("textmode=2")).toEqual(printing('"c:\\w\\b.PGM"'));
  expect(printing("MidStr(filename, 6, 3)")).toEqual(printing('"b.P"'));
  for (const other of [
    "textmode=2",
    "textmode=1, x=-1",
    "textmode=1, y=-1",
    "textmode=1, size=24",
    "textmode=1, text_color=$FF",
    "textmode=1, halo_color=$FF",
  ])
    expect(shown(other), other).not.toEqual(shown("textmode=1"));
  expect(() => printing("1")).toThrow("expression must give a string");
});

test("info writes on the frames of the other filters", () => {
  for (const call of [
    'ImageSource("w/C.pgm", ',
    'ImageSourceAnim("w/C.pgm", ',
    'ImageSource("w/C.pgm").ImageWriter(start=9, ',
  ]) {
    expect(Math.max(...firstFrame(`${call}info=true)`, { folder })[0]), call).toBeGreaterThan(50);
  }
});

test.each([
  ["RGB", "7 10 1 4|8 11 2 5|6 9 0 3"],
  ["BGR", "7 10 1 4|6 9 0 3|8 11 2 5"],
  ["RGBA", "9 13 1 5|10 14 2 6|8 12 0 4|11 15 3 7"],
  ["BGRA", "9 13 1 5|8 12 0 4|10 14 2 6|11 15 3 7"],
  ["YUYV", "0 2 4 6|1 5|3 7"],
  ["YVYU", "0 2 4 6|3 7|1 5"],
  ["UYVY", "1 3 5 7|0 4|2 6"],
  ["VYUY", "1 3 5 7|2 6|0 4"],
  ["YV16", "0 1 2 3|4 5|6 7"],
  ["I420", "0 1 2 3|4|5"],
  ["YV12", "0 1 2 3|5|4"],
])("RawSequence takes %s apart", (type, wanted) => {
  const options = { folder: folderWith({ "0.raw": Uint8Array.from({ length: 16 }, (_, i) => i), "1.raw": "short" }) };
  const check = ({ planes }) => {
    expect(
      planes(0)
        .map((plane) => plane.join(" "))
        .join("|"),
    ).toBe(wanted);
    expect(planes(1)[0][0]).toBe(/^[RB]/.test(type) ? 0 : 16);
  };
  withScript(`RawSequence("*.raw", textmode=-1, pixel_type="${type}", width=2, height=2)`, check, options);
});

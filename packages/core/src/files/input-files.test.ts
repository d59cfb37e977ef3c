import { join } from "node:path";
import { AssetTree, DiskTree, InputFiles } from "@framefarm/core";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../../../tests/support/folders.ts";

const NAMES = [
  "film/clip.mkv",
  "film/Sub/tape.avi",
  "film/twin.wav",
  "film/TWIN.wav",
  "film/cafe\u0301.png",
  "media/a/reel.mov",
];
const root = folderWith(Object.fromEntries(NAMES.map((name) => [name, ""])));
const home = join(root, "film");
const assets = new AssetTree(
  join(home, "a.avs"),
  NAMES.map((name) => [`../${name}`, name]),
  { diskPath: String, sourcePath: String, size: () => 0 },
);

describe.each([
  ["on disk", new DiskTree()],
  ["among assets", assets],
])("%s", (_, tree) => {
  const files = () => new InputFiles(tree, root, { home, roots: [["D:\\Media", join(root, "media")]] });

  test.each([
    ["C:\\Videos\\Clip.MKV", "film/clip.mkv"],
    ["\\\\nas\\share\\sub\\TAPE.avi", "film/Sub/tape.avi"],
    [".\\SUB\\tape.avi", "film/Sub/tape.avi"],
    ["..\\media\\A\\reel.mov", "media/a/reel.mov"],
    ["d:/MEDIA/a\\Reel.mov", "media/a/reel.mov"],
    ["TWIN.wav", "film/TWIN.wav"],
    ["CAF\u00c9.png", "film/cafe\u0301.png"],
  ])("%s finds %s", (written, name) => expect(files().require(written, home).path).toBe(join(root, name)));

  test("two candidates are listed", () => {
    expect(() => files().require("C:\\x\\Twin.wav", home)).toThrow('could be "film/TWIN.wav" or "film/twin.wav"');
  });

  test("a mapped folder is not searched for elsewhere", () =>
    expect(files().find("D:\\media\\clip.mkv", home)).toBeUndefined());

  test("two Windows paths cannot both mean one file", () => {
    const one = files();
    one.require("C:\\a\\clip.mkv", home);
    expect(() => one.require("C:\\b\\clip.mkv", home)).toThrow("would both be");
  });
});

test("an asset is found by the end of a Windows path, in any folder", () => {
  const files = new InputFiles(
    new AssetTree(
      "/job/a.avs",
      [
        ["x/clip.mkv", "1"],
        ["y/clip.mkv", "2"],
        ["E:\\z\\own.mkv", "3"],
      ],
      { diskPath: String, sourcePath: String, size: () => 0 },
    ),
    "/job",
  );
  expect(["C:\\Y\\clip.mkv", "e:/z/own.mkv"].map((written) => files.require(written, "/job").identity)).toEqual([
    "2",
    "3",
  ]);
  expect(() => files.require("C:\\clip.mkv", "/job")).toThrow('could be "x/clip.mkv" or "y/clip.mkv"');
});

describe("text", () => {
  const read = (bytes, others = {}) => {
    const folder = folderWith({ "a.avs": bytes, ...others });
    return new InputFiles(new DiskTree(), folder).readText("a.avs", folder).text;
  };

  test.each([
    ["utf-8", true, 'Source("día 表.mkv")'],
    ["utf-16le", true, 'Source("día 表.mkv")'],
    ["utf-16be", true, 'Source("día 表.mkv")'],
    ["utf-16le", false, 'Source("día 表.mkv")'],
    ["windows-1252", false, 'Source("Größe – 5 €.mkv") # “déjà”'],
    ["windows-1251", false, 'Source("Фильм.mkv") # проверка'],
    // The second bytes of 表 and ソ are that of a backslash.
    ["shift_jis", false, 'Source(e"表示ソ") # 可能\nx = 1'],
  ])("%s, with a mark: %s", (encoding, addBOM, text) =>
    expect(read(iconv.encode(text, encoding, { addBOM }))).toBe(text),
  );

  test.each(["ä.mkv", "д.mkv"])("a guess prefers the reading under which %s exists", (name) => {
    expect(read(Buffer.from('Source("\xe4.mkv")', "latin1"), { [name]: "" })).toBe(`Source("${name}")`);
  });
});

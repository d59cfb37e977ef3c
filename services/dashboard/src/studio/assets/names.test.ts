import { expect, test } from "vitest";
import { decodeScript, nameForDropped, relativeName } from "./names.ts";

test.each([
  [[], "clip.mp4"],
  [[String.raw`.\media\Clip.MP4`], "media/Clip.MP4"],
  [[String.raw`D:\media\clip.mp4`], "clip.mp4"],
  [["/mnt/clip.mp4", "other.mp4"], "/mnt/clip.mp4"],
  [["a/clip.mp4", "b/clip.mp4"], "clip.mp4"],
])("where %j is lacking, clip.mp4 becomes %s", (missing, name) => {
  expect(nameForDropped("clip.mp4", missing)).toBe(name);
});

test("names are relative to the script's folder where they lie in it", () => {
  expect(["/a/b/c.mp4", "/ab/c.mp4"].map((name) => relativeName(name, "/a/x.avs"))).toEqual(["b/c.mp4", "/ab/c.mp4"]);
});

test.each([
  ["utf8", "é"],
  ["utf8", "\ufeffé"],
  ["utf16le", "\ufeffé"],
  ["latin1", "é"],
])("a script in %s is read", (encoding, text) => {
  expect(decodeScript(Buffer.from(text, encoding))).toBe("é");
});

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../../../tests/support/folders.ts";
import { evaluate, withScript } from "../../../../tests/support/scripts.ts";

/** The files that playing `script` writes. */
function filesAfter(script) {
  const folder = folderWith();
  const play = ({ video, planes }) => Array.from({ length: video.frames }, (_, n) => planes(n));
  withScript(`c = BlankClip(3, 2, 2, "YV12")\n${script}`, play, { folder });
  return Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}

test("Echo plays the other clips for as long as the first", () => {
  expect(filesAfter('Echo(c, BlankClip().WriteFile("n.txt", "current_frame"))')).toEqual({ "n.txt": "0\n1\n2\n" });
});

test("DumpFilterGraph writes the kernels of a frame", () => {
  const graph = 'digraph frame {\n  n0 [label="view"];\n  n1 -> n0;\n  n1 [label="paint"];\n}\n';
  expect(filesAfter('c.SwapUV().DumpFilterGraph("g.dot")')).toEqual({ "g.dot": graph });
  expect(Object.keys(filesAfter('c.DumpFilterGraph("g.dot", nframes=2, repeat=true)'))).toEqual(["g-0.dot", "g-2.dot"]);
});

test("Null and OnCUDA change nothing", () => {
  expect(evaluate('BlankClip(7).Null("bitblt").OnCUDA(2).FrameCount()')).toBe(7n);
});

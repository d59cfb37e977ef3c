import { FrameKeys, Profiler } from "@framefarm/core";
import { expect, test } from "vitest";
import { folderWith } from "../../../tests/support/folders.ts";
import { withScript } from "../../../tests/support/scripts.ts";

const SOURCE = 'BlankClip(length=4, width=64, height=48, pixel_type="YV12")';

function profileOf(lines, options) {
  const profiler = new Profiler();
  withScript(lines.join("\r\n"), ({ planes }) => [0, 1, 2, 3].map((n) => planes(n)), { profiler, ...options });
  return profiler.take();
}

/** Each as "filter file:line script line". */
const callsOf = (...args) =>
  profileOf(...args)
    .filter(({ kind, filter }) => kind === "filter" && filter !== "BlankClip")
    .map(({ filter, file, line, scriptLine }) => `${filter} ${file.split("/").at(-1)}:${line} ${scriptLine}`)
    .sort();

test("calls in functions and imports have their own line, and that of the main script", () => {
  const folder = folderWith({ "lib.avsi": "function Soft(clip c) {\n\n  c.Blur(1)\n}" });
  const lines = ['Import("lib.avsi")', "function Own(clip c) { c.Soft().Invert() }", SOURCE, "Soft()", "Own()"];
  expect(callsOf(lines, { folder })).toEqual(["Blur lib.avsi:3 4", "Blur lib.avsi:3 5", "Invert test.avs:2 5"]);
});

test("evaluated text and run-time scripts count for the line that holds them", () => {
  const lines = [
    "function Soft(clip c) { c.Blur(1) }",
    SOURCE,
    'Eval("""Eval("Invert()") """)',
    'ScriptClip("FlipHorizontal().Soft()")',
  ];
  expect(callsOf(lines)).toEqual(["Blur test.avs:1 4", "FlipHorizontal test.avs:4 4", "Invert test.avs:3 3"]);
});

test("an operation that all calls of a filter share is charged to each", () => {
  const calls = callsOf([SOURCE, "SeparateFields()", "Weave()", "SeparateFields()", "Weave()"]);
  expect(calls.filter((call) => call.startsWith("Weave"))).toEqual(["Weave test.avs:3 3", "Weave test.avs:5 5"]);
});

test("the rows add up to the process's CPU time, and each second is given once", () => {
  const before = process.cpuUsage();
  const profiler = new Profiler();
  withScript(`${SOURCE}.SincResize(2000, 2000, taps=16)`, ({ planes }) => planes(0), { profiler });
  const rows = profiler.take();
  const { user, system } = process.cpuUsage(before);
  const total = rows.reduce((sum, { seconds }) => sum + seconds, 0);
  expect(Math.abs(total - (user + system) / 1e6)).toBeLessThan(0.05);
  expect(rows.map(({ filter }) => filter)).toEqual(expect.arrayContaining(["SincResize", "planning"]));
  expect(profiler.take().filter(({ kind }) => kind === "filter")).toEqual([]);
});

test("the line of a call does not enter the keys of its frames", () => {
  const keyOf = (text) => withScript(text, ({ video }) => new FrameKeys({}).outline(video.frame(0).picture).key);
  expect(keyOf(`${SOURCE}.Blur(1)`)).toBe(keyOf(`function F(clip c) { c.Blur(1) }\n\n${SOURCE}\nF()`));
});

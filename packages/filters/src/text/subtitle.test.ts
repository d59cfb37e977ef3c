import { readFileSync } from "node:fs";
import { addon } from "@framefarm/native";
import fc from "fast-check";
import { expect, test } from "vitest";
import { folderWith } from "../../../../tests/support/folders.ts";
import { evaluate, firstFrame, noiseClip, withScript } from "../../../../tests/support/scripts.ts";
import { BLOCK_FONT, inkOf } from "../../../../tests/support/text.ts";
import { onEveryTarget } from "../../../../tests/support/vector-targets.ts";

const WHITE = "text_color=$ffffff, halo_color=$ff000000";
const folder = folderWith({ "block.bdf": BLOCK_FONT, "broken.ttf": "not a font" });
const block = (args, filter = "Subtitle") => `${filter}("A", font="block.bdf", ${args})`;

// Arial Bold, in 2048ths of an em: a cell of 1854 + 434, and an H that advances by 1479 and is 1409 tall in Liberation.
test.each([
  ["x=100, y=50", 100, 50 + 185.4],
  ["x=300, y=250, align=3", 300 - 147.9, 250 - 43.4],
  ["x=-1, y=-1, align=5", 200 - 147.9 / 2, 150],
  ["x=-1", 200 - 147.9 / 2, 298 - 43.4],
  ["align=9", 392 - 147.9, 185.4],
])("%s puts the origin where Windows does", (args, x, baseline) => {
  const ink = inkOf(`Subtitle("H", size=228.8, ${args}, ${WHITE})`);
  expect(Math.abs((ink.left + ink.right) / 2 - (x + 147.9 / 2))).toBeLessThan(1.5);
  expect(Math.abs(ink.bottom - baseline)).toBeLessThanOrEqual(1);
  expect(Math.abs(ink.bottom - ink.top - 140.9)).toBeLessThan(2);
});

test("spc and lsp count eighths of a pixel, and lsp makes \\n a break", () => {
  const plain = inkOf(`Subtitle("HHH", ${WHITE})`);
  expect(inkOf(`Subtitle("HHH", spc=40, ${WHITE})`).right).toBe(plain.right + 10);
  expect(inkOf(`Subtitle("HHH\\nHHH", lsp=16, ${WHITE})`)).toEqual({ ...plain, bottom: plain.bottom + 20 });
  expect(inkOf('Subtitle("a\\\\nb", lsp=0)')).toEqual(inkOf('Subtitle("a\\nb")'));
});

test("font_width is the average letter's, which is 980 units of Arial Bold's 2288", () => {
  const [natural, doubled] = [0, (2 * 40 * 980) / 2288].map((width) =>
    inkOf(`Subtitle("HHHH", x=0, size=40, font_width=${width}, ${WHITE})`),
  );
  expect(doubled.right / natural.right).toBeCloseTo(2, 1);
});

test("font_angle turns anticlockwise about the point of alignment", () => {
  expect(inkOf(block(`x=100, y=100, font_angle=90, ${WHITE}`))).toEqual({
    left: 100,
    top: 96,
    right: 104,
    bottom: 100,
  });
});

test("the halo is a pixel wide, and a half-covered pixel gets the root of a half", () => {
  const row = (args) =>
    firstFrame(`BlankClip(1, 8, 4, "RGBP", color=$646464).${block(args)}`, { folder })[0].slice(0, 8);
  expect(row("x=2, text_color=$ffffff")).toEqual([100, 0, 255, 255, 255, 255, 0, 100]);
  expect(row("x=2, text_color=$80c8c8c8, halo_color=$ff000000")).toEqual([100, 100, 150, 150, 150, 150, 100, 100]);
  expect(Math.abs(row("x=2.5, text_color=$ffffff")[2] - 255 * Math.SQRT1_2)).toBeLessThan(1);
  expect(row("x=2.5, text_color=$ffffff, noaa=true")).toEqual([100, 0, 255, 255, 255, 255, 255, 0]);
  expect(row("x=-4")).toEqual([0, 100, 100, 100, 100, 100, 100, 100]);
});

test("interlaced gives a quarter of each row to its neighbours", () => {
  const [green] = firstFrame(`BlankClip(1, 1, 8, "RGBP").${block(`x=0, y=2, interlaced=true, ${WHITE}`)}`, { folder });
  const expected = [0, 0.25, 0.75, 1, 1, 0.75, 0.25, 0].map((part) => 255 * Math.sqrt(part));
  for (const [i, value] of green.entries()) expect(Math.abs(value - expected[i])).toBeLessThan(1);
});

test.each([
  ["YV12", [210, 16, 146]],
  ["YV411", [210, 16, 146]],
  ["YUVA422P10", [840, 64, 584, 0]],
  ["Y16", [210 * 256]],
  ["RGB64", [65535, 0, 65535, 0]],
  ["YUV444PS", [210 / 255, -112 / 255, 18 / 255]],
])("yellow in %s", (type, expected) => {
  const planes = firstFrame(`BlankClip(1, 4, 4, "${type}").${block("x=0")}`, { folder });
  expect(planes.map(([first]) => first)).toEqual(expected.map((value) => expect.closeTo(value, 5)));
});

test("Text dims a box by an eighth, and sites chroma", () => {
  const [green] = firstFrame('BlankClip(1, 12, 1, "RGBP", color=$505050).Text(" ", x=1, halo_color=$ff000000)');
  expect(green).toEqual([80, ...Array(10).fill(70), 80]);
  const blue = (placement) =>
    firstFrame(`BlankClip(1, 8, 1, "YV16").${block(`x=2, halo_color=$01000000, placement="${placement}"`, "Text")}`, {
      folder,
    })[1];
  expect(blue("center")).toEqual([128, 16, 16, 128]);
  expect(blue("left")).toEqual([128, 128 - 84, 16, 128 - 28]);
});

test("every target agrees, and nothing beyond the text changes", () => {
  const types = fc.constantFrom("Y8", "YV12", "YV411", "YUV422P10", "RGBAP16", "YUV420PS");
  fc.assert(
    fc.property(types, fc.integer({ min: 3, max: 40 }), fc.integer({ min: -20, max: 150 }), (type, quarter, x) => {
      const given = { Noise: noiseClip(type, 4 * quarter + 4, 40, x) };
      const text = `Noise.Crop(4, 2, 0, 0).Subtitle("Wavy", x=${x}.25, text_color=$40ff8040)`;
      const [drawn] = onEveryTarget(() => withScript(text, ({ planes }) => planes(), { given }));
      const [before] = firstFrame("Noise.Crop(4, 2, 0, 0)", { given });
      const far = (_, i) => i >= 4 * quarter * 22 || i % (4 * quarter) < x - 3 || i % (4 * quarter) > x + 48;
      expect([...drawn].filter(far)).toEqual(before.filter(far));
    }),
    { numRuns: 20 },
  );
});

test("frames outside the range are the source's, and those inside share a mask", () => {
  const given = { Noise: noiseClip("Y8", 32, 32, 1, 5) };
  const { video } = evaluate('Noise.Subtitle("x", first_frame=1, last_frame=2)', { given });
  expect([0, 1, 2, 3].map((n) => video.frame(n) === given.Noise.video.frame(n))).toEqual([true, false, false, true]);
  expect(video.frame(1).picture.inputs[1]).toBe(video.frame(2).picture.inputs[1]);
});

test("a font file is an input of the job, and later calls find it by its family", () => {
  const { path } = addon().findFont({ family: "DejaVu Serif", bold: false, italic: false });
  const own = folderWith({ "Title.ttf": readFileSync(path) });
  const used = withScript(
    'BlankClip.Subtitle("a", font_filename="title.TTF")',
    ({ host }) => [...host.files.used.keys()],
    { folder: own },
  );
  expect(used).toEqual([`${own}/Title.ttf`]);
  const named = inkOf(`Subtitle("", font_filename="block.bdf").Subtitle("A", font="block", ${WHITE})`);
  expect(named).toEqual({ left: 8, top: 0, right: 12, bottom: 4 });
});

test.each(
  [
    ['Subtitle("a", font="broken.ttf")', /"broken.ttf" cannot be used as a font/],
    ['Subtitle("a", font_filename="none.ttf")', /there is no file "none.ttf"/],
    ['Subtitle("a", size=1000000)', /size must be from -4096 to 4096/],
    ['Subtitle("a", align=0)', /align must be from 1 to 9/],
    [`Subtitle("${"a".repeat(70_000)}")`, /text may have 65536 characters/],
    [`Subtitle("W${"\u0301".repeat(60_000)}", size=4000, y=-2000, spc=-1, font_angle=90)`, undefined],
    ['Subtitle("a", x=200000000, size=0, font_width=4096)', undefined],
    ['Subtitle("Wide", size=4096, font_width=4096, x=-3000, y=-2000)', undefined],
  ].map(([call, fault], i) => ({ i, call, fault })),
)("extreme $i is refused or clipped", ({ call, fault }) => {
  const draw = () => firstFrame(`BlankClip(1, 16, 16).${call}`, { folder });
  if (fault) expect(draw).toThrow(fault);
  else expect(draw()[0]).toHaveLength(256);
});

test("an unknown font is replaced, with a warning", () => {
  const warnings = [];
  expect(inkOf('Subtitle("abc", font="No Such")', { warn: (message) => warnings.push(message) })).toEqual(
    inkOf('Subtitle("abc")'),
  );
  expect(warnings).toEqual([expect.stringContaining('no font "No Such"')]);
});

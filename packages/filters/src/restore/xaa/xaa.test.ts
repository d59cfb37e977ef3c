import { expect, test } from "vitest";
import { folderWith } from "../../../../../tests/support/folders.ts";
import { testWeights } from "../../../../../tests/support/nnedi3-weights.ts";
import { clipOf, evaluate, firstFrame, withScript } from "../../../../../tests/support/scripts.ts";

const SIDE = 64;
const [DARK, LIGHT] = [40, 200];
/** An edge that climbs three rows in ten columns, without any antialiasing. */
const Stairs = clipOf("YV24", SIDE, SIDE, (x, y) => (10 * y > 220 + 3 * x ? LIGHT : DARK));
/** Prescreeners of noise would switch between two interpolations at random, which is itself jagged. */
const weights = testWeights().fill(0, 0, 252 + 3 * 280);
const options = { given: { Stairs }, folder: folderWith({ "nnedi3_weights.bin": weights }) };
const run = (script) => firstFrame(script, options);
const [stairs] = run("Stairs");

/** A column's sum tells where the edge crosses it, and along a straight edge those sums have no bends. */
function jaggedness(samples) {
  const sum = (x) => samples.reduce((total, value, i) => total + (i % SIDE === x ? value : 0), 0);
  const bends = Array.from({ length: SIDE - 16 }, (_, i) => sum(i + 7) - 2 * sum(i + 8) + sum(i + 9));
  return Math.hypot(...bends);
}

/** Along a row, each stair is one large step, and a smooth edge many small ones. */
function abruptness(samples) {
  return samples.reduce((total, value, i) => total + (i % SIDE ? (value - samples[i - 1]) ** 2 : 0), 0);
}

function expectSmoothed(samples) {
  expect(abruptness(samples)).toBeLessThan(0.85 * abruptness(stairs));
  expect(new Set(samples.slice(0, 4 * SIDE))).toEqual(new Set([DARK]));
  expect(new Set(samples.slice(-4 * SIDE))).toEqual(new Set([LIGHT]));
}

const TYPES = ["SangNom2", "nnedi3", "nnedi3ocl", "eedi3", "eedi2"];
const MODES = [
  ...["sr", "dr", "di"].flatMap((method) => TYPES.map((type) => `${method} ${type}`)),
  ...["SangNom2", "nnedi3", "nnedi3ocl", "eedi2", "Lanczos4"].map((sclip) => `div2 eedi3 ${sclip}`),
  ...["srb3 SangNom2", "drv2_eedi3", "maa2", "santiag", "Mrdaa", "MrdaaLame", "eedi3+nnedi3", "deedi3+dnnedi3"],
];

test.each(MODES)("%s smooths a jagged edge and leaves flat areas alone", (mode) => {
  expectSmoothed(run(`Stairs.xaa(mode="${mode}", mask=0, chroma=0)`)[0]);
});

// daa is not among MODES: its contra-sharpening gives the stairs of a wide area most of their contrast back.
test.each([...MODES.filter((mode) => !/nnedi3|santiag|Mrdaa/.test(mode)), "daa"])(
  "%s smooths a thin jagged line without fading it, and leaves flat areas alone",
  (mode) => {
    const Line = clipOf("Y8", SIDE, SIDE, (x, y) => (Math.abs(y - 22.05 - 0.3 * x) < 0.5 ? LIGHT : DARK));
    const [before, after] = ["Line", `Line.xaa(mode="${mode}", mask=0)`].map(
      (script) => firstFrame(script, { ...options, given: { Line } })[0],
    );
    const ink = (samples) => samples.reduce((total, value) => total + value - DARK, 0);
    expect(abruptness(after)).toBeLessThan(0.5 * abruptness(before));
    expect(Math.abs(ink(after) / ink(before) - 1)).toBeLessThan(0.1);
    expect(new Set([...after.slice(0, 4 * SIDE), ...after.slice(-4 * SIDE)])).toEqual(new Set([DARK]));
  },
);

test.each([
  ...["TEMmod1", "TEMmod2", "TEMmod3", "TEMmod", "TEMmod5", "TCannyMod", "sobel", "roberts", "laplace", "prewitt"].map(
    (type) => `mtype="${type}"`,
  ),
  ...['mtype="min/max"', 'mtype="0 -1 0 -1 4 -1 0 -1 0"', 'uscl="Blackman3", dscl="Robidoux"', 'uscl="eedi2"'],
  ...['uscl="eedi3 CatRom", mode="sr eedi3", eedimthr=8', "ssw=101, ssh=99", "csharp=1", "csharp=2, cstr=2"],
])("so does xaa(%s)", (args) => {
  expectSmoothed(run(`Stairs.xaa(${args})`)[0]);
});

test.each(["sr SangNom2", "dr SangNom2", "dr nnedi3", "drv eedi2"])(
  "%s straightens the edge, as no blur of columns can",
  (mode) => {
    expect(jaggedness(run(`Stairs.xaa(mode="${mode}", mask=0)`)[0])).toBeLessThan(0.7 * jaggedness(stairs));
  },
);

test("h does to columns what v does to rows", () => {
  const settings = ' eedi3", mask=0)';
  expect(run(`Stairs.TurnLeft().xaa(mode="dih${settings}.TurnRight()`)).toEqual(run(`Stairs.xaa(mode="div${settings}`));
});

test.each([
  ["maa2", 'mtype="sobel", mthr=7'],
  ["daa", 'mode="drv nnedi3", csharp=1, mask=0, chroma=1'],
  ["Mrdaa", 'mode="null", uscl="nnedi3", csharp=2, cstr=1.0, mask=0, chroma=1'],
  ["santiag", 'mode="di2 nnedi3", mask=0, chroma=1'],
])("the preset %s is xaa(%s)", (preset, args) => {
  expect(run(`Stairs.xaa(mode="${preset}")`)).toEqual(run(`Stairs.xaa(${args})`));
});

test("daa smooths an edge that is jagged by its fields, and leaves flat areas alone", () => {
  const Combed = clipOf("Y8", SIDE, SIDE, (x, y) => (10 * y > 200 + 3 * x + 40 * (y & 1) ? LIGHT : DARK));
  const teeth = (samples) => samples.reduce((sum, value, i) => sum + Math.max(0, (samples[i - SIDE] ?? 0) - value), 0);
  const [before, after] = ["Combed", 'Combed.xaa(mode="daa")'].map(
    (script) => firstFrame(script, { ...options, given: { Combed } })[0],
  );
  expect(teeth(after)).toBeLessThan(0.5 * teeth(before));
  expect(new Set([...after.slice(0, 8 * SIDE), ...after.slice(-8 * SIDE)])).toEqual(new Set([DARK, LIGHT]));
});

test("daa is the average of both fields' frames, contra-sharpened", () => {
  const script = `both = Stairs.nnedi3(3, nns=1)
    smooth = Merge(both.SelectEven(), both.SelectOdd())
    detail = mt_makediff(smooth, smooth.RemoveGrain(11))
    smooth.mt_adddiff(detail.Repair(mt_makediff(Stairs, smooth), 13))`;
  expect(run('Stairs.xaa(mode="daa")')[0]).toEqual(run(script)[0]);
});

test("chroma chooses the planes, and mask the places", () => {
  const changed = (args) => run(`Stairs.xaa(${args})`).map((plane) => plane.some((value, i) => value !== stairs[i]));
  expect([0, 1, 2].map((chroma) => changed(`chroma=${chroma}`).map(Number).join(""))).toEqual(["100", "111", "011"]);
  expect(changed("mthr=250")[0]).toBe(false);
  expect(run("Stairs.xaa(mask=2, mthr=250)")).toEqual(run("Stairs.xaa(mask=0)"));
  expect(jaggedness(run("Stairs.xaa(mask=2)")[0])).toBeGreaterThan(0.9 * jaggedness(stairs));
});

test.each(["Stairs", "Stairs.ExtractY()"])("a negative mask tints the edges of %s", (clip) => {
  const [luma, u] = run(`${clip}.xaa(mask=-1)`);
  const grey = clip.endsWith("Y()");
  expect(luma).toEqual(stairs);
  expect([u[0], u[29 * SIDE + 22]]).toEqual(grey ? [128, 64] : [DARK, LIGHT / 2]);
});

test.each(["sr SangNom2", "dr nnedi3", "di eedi3", "sr eedi2"])("%s works at 16 bits, stacked or not", (mode) => {
  const [deep, call] = ["Stairs.ConvertBits(16)", `xaa(mode="${mode}", csharp=2, cstr=1`];
  const expected = run(`${deep}.${call}).ConvertToStacked()`);
  expect(run(`Stairs.${call}, lsb=true)`)).toEqual(expected);
  expect(run(`${deep}.ConvertToStacked().${call}, lsb_in=true, lsb=true)`)).toEqual(expected);
  expectSmoothed(run(`${deep}.ConvertToStacked().${call}, lsb_in=true)`)[0]);
});

test.each([
  ["YUY2", "ow=-1, ss=1.3, chroma=1", 64, 48],
  ["YV12", 'oh=-1, ssw=50, ssh=1.0, mode="sr eedi2", chroma=1', 50, 38],
  ["YV411", "100, 21, chroma=2", 100, 21],
  ["YUVA420P10", '30, 60, uscl="eedi3"', 30, 60],
])("%s through xaa(%s) is %ix%i, and keeps its sound and properties", (type, args, width, height) => {
  const script = `BlankClip(3, 48, 38, "${type}").propSet("_Matrix", 1).xaa(${args})`;
  withScript(script, ({ video, audio, planes }) => {
    expect([video.format.name, video.width, video.height, video.frames]).toEqual([type, width, height, 3]);
    expect([audio.rate, video.firstProps.get("_Matrix")]).toEqual([44_100, [1n]]);
    expect(planes().map((plane) => new Set(plane).size)).toEqual(video.format.planes.map(() => 1));
  });
});

test("a script's own xaa wins, and its other functions do not reach the built-in one", () => {
  expect(evaluate('function xaa(clip input, int "ow", string "mode") { 7 }\nStairs.xaa(mode="daa")', options)).toBe(7n);
  expect(run('function SangNom2(clip c, int "order", int "aa") { c }\nStairs.xaa()')).toEqual(run("Stairs.xaa()"));
});

test.each([
  ['mode="sr0 nnedi3"', /mode must be "null"/],
  ['mode="sr eedi3 eedi3"', /sclip in mode must be one of SangNom2/],
  ['uscl="x"', /uscl must be one of nnedi3/],
  ['dscl="nnedi3"', /dscl must be one of Point/],
  ['mtype="TEMmod6"', /mtype must be/],
  ["ow=0", /ow must be positive/],
  ["ow=33", /ow must be even/],
  ['ssw="2"', /ssw must be an int or a float/],
  ["ss=1000", /a frame may have|too large/],
  ["cstr=8", /cstr must be at most 7.9/],
  ["eediA=0.8", /add up to at most 1/],
])("xaa(%s) is refused", (args, message) => {
  expect(() => evaluate(`BlankClip(pixel_type="YV12").xaa(${args})`)).toThrow(message);
});

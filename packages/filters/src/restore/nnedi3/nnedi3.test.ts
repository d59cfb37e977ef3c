import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { withIntProps } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ffmpeg } from "../../../../../tests/support/ffmpeg.ts";
import { testWeights, weightsFolder } from "../../../../../tests/support/nnedi3-weights.ts";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../../tests/support/scripts.ts";
import { onEveryTarget } from "../../../../../tests/support/vector-targets.ts";

const folder = weightsFolder();
const on = (Source) => ({ folder, given: { Source } });
const total = (values) => values.reduce((a, b) => a + b);
const rowsOf = (plane, width) =>
  Array.from({ length: plane.length / width }, (_, y) => [...plane.slice(y * width, (y + 1) * width)]);

test.each([
  ["YV12", "yuv420p", 1, "nsize=6:nns=1:qual=1:etype=0:pscrn=2"],
  ["YV12", "yuv420p", 0, "nsize=0:nns=3:qual=2:etype=1:pscrn=2"],
  ["Y8", "gray", 1, "nsize=3:nns=4:qual=2:etype=1:pscrn=0"],
  ["Y8", "gray", 0, "nsize=4:nns=0:qual=1:etype=1:pscrn=3"],
  ["Y10", "gray10le", 1, "nsize=1:nns=2:qual=2:etype=0:pscrn=4"],
  ["Y12", "gray12le", 0, "nsize=2:nns=0:qual=1:etype=0:pscrn=3"],
  ["Y16", "gray16le", 1, "nsize=5:nns=1:qual=1:etype=1:pscrn=2"],
])("%s is within one code value of ffmpeg's %s, with field=%i and %s", (type, format, field, options) => {
  const script = `Source.nnedi3(${field}, ${options.replaceAll(":", ", ")})`;
  const source = noiseClip(type, 70, 24, 1);
  const compare = ({ planes }) => {
    const input = planes(0, source.video);
    const frame = Buffer.concat(input.map(({ buffer }) => new Uint8Array(buffer)));
    writeFileSync(join(folder, "in.raw"), Buffer.concat([frame, frame]));
    const filter = `nnedi=field=${field ? "t" : "b"}:${options}`;
    const bytes = ffmpeg(
      folder,
      `-f rawvideo -pix_fmt ${format} -s 70x24 -i in.raw -vf ${filter} -frames:v 1 -f rawvideo -`,
    );
    const expected = new input[0].constructor(Uint8Array.from(bytes).buffer);
    const got = onEveryTarget(() => withScript(script, (fresh) => fresh.planes(0), on(source))).flatMap((plane) => [
      ...plane,
    ]);
    expect(got).toHaveLength(expected.length);
    // One may lie on the prescreener's threshold.
    expect(got.filter((value, i) => Math.abs(value - expected[i]) > 1).length).toBeLessThanOrEqual(1);
  };
  withScript("Source", compare, on(source));
});

test("floats follow the network's definition, also where a bright area varies little", () => {
  const stored = testWeights().subarray(1092);
  const sample = (x, y) => Math.fround(0.9 + 0.002 * Math.sin(x * x + 3 * y));
  const predicted = (x, y) => {
    const window = Array.from({ length: 48 }, (_, i) => sample(x - 3 + (i % 8), y - 2 + (i >> 3)));
    const mean = total(window) / 48;
    const deviation = Math.sqrt(total(window.map((value) => (value - mean) ** 2)) / 48);
    const neuron = (n) => total(window.map((v, i) => ((v - mean) / deviation) * stored[48 * n + i])) + stored[1536 + n];
    const gates = Array.from({ length: 16 }, (_, n) => Math.exp(neuron(n)));
    const gated = gates.map((gate, n) => (gate * neuron(16 + n)) / (1 + Math.abs(neuron(16 + n))));
    return mean + (5 * deviation * total(gated)) / total(gates);
  };
  const [plane] = firstFrame("Source.nnedi3(1, true, nsize=0, nns=0, pscrn=0)", on(clipOf("Y32", 20, 10, sample)));
  for (let y = 2; y < 7; y++)
    for (let x = 3; x < 16; x++) expect(plane[(2 * y + 1) * 20 + x]).toBeCloseTo(predicted(x, y), 5);
});

// ffmpeg is no reference here: it reads this network's first layer with a stride of 64 weights instead of 48.
test("the old prescreener follows its definition, and leaves the rest to cubic interpolation", () => {
  const stored = testWeights();
  const source = noiseClip("Y8", 60, 12, 7);
  const [input, predicted, screened] = ["", ".nnedi3(1, true, pscrn=0)", ".nnedi3(1, true, pscrn=1)"].map((call) =>
    rowsOf(firstFrame(`Source${call}`, on(source))[0], 60),
  );
  const layer = (start, inputs) =>
    [0, 1, 2, 3].map(
      (n) =>
        total(inputs.map((v, i) => v * stored[start + n * inputs.length + i])) + stored[start + 4 * inputs.length + n],
    );
  const elliott = (value) => value / (1 + Math.abs(value));
  const verdicts = new Set();
  for (let y = 1; y < 10; y++) {
    for (let x = 5; x < 54; x++) {
      const rows = input.slice(y - 1, y + 3);
      const window = rows.flatMap((row) => row.slice(x - 5, x + 7));
      const mean = total(window) / 48;
      const first = layer(
        0,
        window.map((v) => (v - mean) / 127.5),
      ).map((v, n) => (n > 0 ? elliott(v) : v));
      const [a, b, c, d] = layer(216, [...first, ...layer(196, first).map(elliott)]);
      const easy = Math.max(c, d) <= Math.max(a, b);
      const cubic = Math.round(total([-3, 19, 19, -3].map((weight, i) => weight * rows[i][x])) / 32);
      expect(screened[2 * y + 1][x]).toBe(easy ? Math.max(0, Math.min(cubic, 255)) : predicted[2 * y + 1][x]);
      verdicts.add(easy);
    }
  }
  expect(verdicts.size).toBe(2);
});

test("at any size, rows are kept, flat areas stay flat, and all targets agree", () => {
  const [side, type] = [fc.integer({ min: 1, max: 70 }), fc.constantFrom("Y8", "Y16", "Y32")];
  const property = (width, height, type, field, nsize, pscrn) => {
    const call = `nnedi3(${field}, true, nsize=${nsize}, nns=0, pscrn=${pscrn})`;
    const noise = noiseClip(type, width + 3, height, 5);
    const cropped = `Source.Crop(3, 0, 0, 0)`;
    const [plane] = onEveryTarget(() => withScript(`${cropped}.${call}`, ({ planes }) => planes(0), on(noise)));
    expect(rowsOf(plane, width).filter((_, y) => y % 2 !== field)).toEqual(
      rowsOf(firstFrame(cropped, on(noise))[0], width),
    );
    const level = type === "Y32" ? Math.fround(0.7) : 201;
    expect(new Set(firstFrame(`Source.${call}`, on(clipOf(type, width, height, () => level)))[0])).toEqual(
      new Set([level]),
    );
  };
  const upTo = (max) => fc.integer({ min: 0, max });
  fc.assert(fc.property(side, fc.integer({ min: 1, max: 9 }), type, upTo(1), upTo(6), upTo(4), property), {
    numRuns: 12,
  });
});

test("samples that are not finite give finite rows between them", () => {
  const source = clipOf("Y32", 9, 4, (x, y) => [Number.NaN, Infinity, 3e38, 0.5][(x + y) % 4]);
  const [plane] = onEveryTarget(() => withScript("Source.nnedi3(1, pscrn=0)", ({ planes }) => planes(0), on(source)));
  expect(rowsOf(plane, 9)[1].every(Number.isFinite)).toBe(true);
});

test("double rate alternates the fields, and halves the frames' durations", () => {
  const clip = noiseClip("YV12", 16, 6, 2, 2);
  const props = (given) => withIntProps(given, { _FieldBased: 2, _DurationNum: 1, _DurationDen: 25 });
  const source = clip.withVideo(clip.video.mapProps(props).with({ timing: { startOf: (n) => n * n } }));
  const check = ({ video, planes }) => {
    expect(video).toMatchObject({ frames: 4, fps: { num: 50, den: 1 } });
    expect([0, 1, 2, 3, 4].map((n) => video.startOf(n))).toEqual([0, 0.5, 1, 2.5, 4]);
    expect(Object.fromEntries(video.frame(3).props)).toEqual({
      _FieldBased: [0n],
      _DurationNum: [1n],
      _DurationDen: [50n],
    });
    for (const [n, field] of [
      [2, 1],
      [3, 0],
    ])
      expect(planes(n)).toEqual(withScript(`Source.nnedi3(${field})`, (single) => single.planes(1), on(source)));
  };
  for (const call of ["nnedi3(3)", "AssumeTFF.nnedi3(-2)", "NNEDI3CL(-2)"])
    withScript(`Source.${call}`, check, on(source));
});

test("planes that are switched off pass through or repeat, and range bounds what is interpolated", () => {
  const source = clipOf("YUV444P10", 1, 2, (_x, y, plane) => (plane === 1 ? 100 + y : 1023));
  expect(firstFrame("Source.nnedi3(1, U=false, range=2)", on(source))).toEqual([
    [1023, 940],
    [100, 101],
    [1023, 960],
  ]);
  expect(firstFrame("Source.nnedi3(0, true, U=false)", on(source))[1]).toEqual([100, 100, 101, 101]);
});

test.each([
  ["nnedi3(2, true)", "field must be -1, 0 or 1 with dh (got 2)"],
  ["nnedi3(nsize=7)", "nsize must be from 0 to 6"],
  ["Crop(0, 1, 0, 0).nnedi3()", "height must be even unless dh is true (got 7)"],
  ["nnedi3_rpow2(6)", "rfactor must be a power of 2"],
  ['nnedi3_rpow2(2, cshift="Blur")', "one of PointResize"],
  ["nnedi3ocl(3, dw=1)", "field must be -1, 0 or 1 with dw"],
  ["NNEDI3CL(planes=[0, 3])", "planes must be different numbers from 0 to 2 for YV24"],
  ["ConvertToRGB32.NNEDI3CL()", "clip must be planar"],
])("%s is refused", (call, message) => {
  expect(() => evaluate(`Source.${call}`, on(noiseClip("YV24", 8, 8, 1)))).toThrow(message);
});

import { FrameKeys, surveyVideo } from "@framefarm/core";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { ffmpeg, makeClip } from "../../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../../tests/support/folders.ts";
import { withScript } from "../../../../tests/support/scripts.ts";
import { digestOf } from "./digest.ts";
import { portableParams } from "./portable-params.ts";

const folder = folderWith();
const PLACES = { assets: new Set() };
const SOURCE = 'FFVideoSource("clip.mp4")';
beforeAll(() => makeClip(folder));

const surveyOf = (text) =>
  withScript(text, ({ video, host }) => surveyVideo(video, new FrameKeys(PLACES), host.engine, () => {}), { folder });
const keysOf = (text) => surveyOf(text).keys.toString("hex").match(/.{32}/g);
const scenesOf = (text) => [...surveyOf(text).sceneStarts].flatMap((starts, n) => (starts ? [n] : []));

const STEPS = [
  (k) => `Trim(${k}, 0)`,
  (k) => `Loop(2, ${k}, ${k})`,
  (k) => (k ? "Reverse()" : "SelectEvery(2, 1, 0)"),
  (k) => `Invert("${"YUV"[k]}")`,
  (k) => `Levels(0, 1.${k}, 255, 0, 255)`,
  (k) => `Tweak(hue=${10 * k})`,
  (k) => `Blur(0.${k + 3})`,
  (k) => `Crop(${2 * k}, 0, -2, 0).BicubicResize(32, 24)`,
  (k) => `Spline36Resize(32, 24, src_left=0.${k})`,
  (k) => `Subtitle("${"abc"[k]}", first_frame=2, last_frame=3)`,
  (k) => `Subtitle("a", first_frame=${k}, last_frame=${k + 1}, text_color=$FF00${k}0)`,
  (k) => `ShowFrameNumber(offset=${k}, size=9)`,
  (k) => `TemporalSoften(${k}, 200, 200)`,
  (k) => `FadeIn0(${k + 1})`,
  (k) => `Expr("x frameno ${k} * +")`,
  (k) => `Merge(last.Trim(1, 0), 0.${k + 3})`,
  (k) => `Overlay(last.FlipHorizontal(), x=${2 * k}, opacity=0.5)`,
  (k) => `RemoveGrain(${k + 1})`,
  (k) => `Letterbox(${2 * k}, 2)`,
  (k) => `SeparateFields().${k ? "ComplementParity()." : ""}Weave()`,
  (k) => `Amplify(${k})`,
];

test("equal keys mean equal frames, over random scripts and edits", () => {
  ffmpeg(folder, "-f lavfi -i testsrc2=s=32x24 -frames 14 -pix_fmt yuv420p -c:v ffv1 small.mkv");
  const step = fc.tuple(fc.nat(STEPS.length - 1), fc.nat(2));
  const edit = fc.record({ kind: fc.constantFrom("argument", "insert", "remove"), at: fc.nat(3), step });
  const scriptOf = (steps) =>
    ['AudioDub(FFVideoSource("small.mkv"), Tone(1))', ...steps.map(([i, k]) => STEPS[i](k))].join("\n");
  const framesOf = (steps) =>
    withScript(
      scriptOf(steps),
      ({ video, planes }) =>
        Array.from({ length: video.frames }, (_, n) => ({
          key: new FrameKeys(PLACES).outline(video.frame(n).picture).key,
          pixels: Buffer.concat(planes(n)).toString("base64"),
        })),
      { folder },
    );
  // Across all scripts, not only within a pair.
  const pixelsByKey = new Map();
  const found = { equal: 0, unequal: 0 };
  fc.assert(
    fc.property(fc.array(step, { minLength: 1, maxLength: 4 }), edit, (steps, { kind, at: wanted, step: added }) => {
      const at = wanted % steps.length;
      const [i, k] = steps[at];
      const replacement = { argument: [[i, (k + 1) % 3]], insert: [added, steps[at]], remove: [] }[kind];
      const [before, after] = [steps, steps.toSpliced(at, 1, ...replacement)].map(framesOf);
      for (const { key, pixels } of [...before, ...after]) {
        expect(pixelsByKey.get(key) ?? pixels).toBe(pixels);
        pixelsByKey.set(key, pixels);
      }
      for (const { key } of after) found[before.some((frame) => frame.key === key) ? "equal" : "unequal"]++;
    }),
    { numRuns: 100 },
  );
  expect(found.equal).toBeGreaterThan(100);
  expect(found.unequal).toBeGreaterThan(100);
});

test("frames outside a Subtitle keep their keys under later filters, and all keep their marks", () => {
  const texts = ["", '.Subtitle("a", first_frame=10, last_frame=12)'].map(
    (edit) => `${SOURCE}${edit}.Blur(1).Invert()`,
  );
  const [before, after] = texts.map(keysOf);
  expect(after.flatMap((key, n) => (key === before[n] ? [] : [n]))).toEqual([10, 11, 12]);
  expect(new Set(before).size).toBe(96);
  const { marks } = surveyOf(SOURCE);
  expect(new Set(marks).size).toBe(96);
  expect(surveyOf(texts[1]).marks).toEqual(marks);
  expect(surveyOf(`c = ${SOURCE}\nBlankClip(c).Overlay(c).TemporalSoften(2, 9, 9)`).marks.slice(2, 90)).toEqual(
    marks.slice(2, 90),
  );
});

test("a chain of 2,000 filters has keys, and parameters are worked out once", () => {
  withScript("BlankClip(5, 8, 8)", ({ video }) => {
    let asked = 0;
    const mirror = { kernel: "mirror", params: () => ({ asked: ++asked }) };
    const chain = Array.from({ length: 2000 }).reduce((track) => {
      const next = track.through(mirror);
      for (const n of [0, 1]) next.frame(n);
      return next;
    }, video);
    const keys = new FrameKeys(PLACES);
    expect(keys.outline(chain.frame(0).picture).key).toBe(keys.outline(chain.frame(1).picture).key);
    expect(asked).toBe(1);
  });
});

test("values that a kernel can tell apart have different digests", () => {
  const values = [0, -0, NaN, Infinity, null, "0", [0], [[0]], [undefined, 0], { a: 0 }, ["a,b"], ["a", "b"]];
  values.push(new Uint8Array(2), new Uint16Array(1), Uint8Array.of(0, 1), Uint8Array.of(0, 1).subarray(1));
  expect(new Set(values.map(digestOf)).size).toBe(values.length);
  expect(digestOf({ a: 1, b: 2, c: undefined })).toBe(digestOf({ b: 2, a: 1 }));
});

test("a plugin's kernel is keyed by the content of the files whose paths it is given", () => {
  const asset = "a".repeat(64);
  const keyOf = (text, dataFolder) =>
    digestOf(portableParams("plugin", { params: [{ name: "file", text }] }, { assets: new Set([asset]), dataFolder }));
  expect(keyOf(`/one/${asset}`)).toBe(keyOf(`/two/${asset}`));
  expect(keyOf("/one/caption")).not.toBe(keyOf("/two/caption"));
  const [a, b, c] = ["1", "1", "2"].map((lut) => folderWith({ lut })).map((data) => keyOf(`${data}/lut`, data));
  expect([a === b, a === c]).toEqual([true, false]);
});

test("a frame costs more with more pixels and with a slow kernel", () => {
  const source = `${SOURCE}.Trim(0, 3)`;
  const [plain, large, slow] = ["Invert()", "PointResize(640, 384).Invert().PointResize(160, 96)", "eedi3(1)"].map(
    (filters) => surveyOf(`${source}.${filters}`).costs[2],
  );
  expect(large).toBeGreaterThan(1.2 * plain);
  expect(slow).toBeGreaterThan(4 * plain);
});

describe("scenes start", () => {
  test.each([
    ["nowhere at regular keyframes", SOURCE, []],
    ["nowhere in decimation", `${SOURCE}.SelectEvery(5, 0, 1, 3, 4)`, []],
    ["nowhere in reverse", `${SOURCE}.Reverse()`, []],
    ["nowhere between interleaved clips", `c = ${SOURCE}\nInterleave(c, BlankClip(c))`, []],
    ["at a jump", `c = ${SOURCE}\nc.Trim(0, 9) + c.Trim(50, 59) + c.Trim(60, 69)`, [10]],
    ["at a splice", `c = ${SOURCE}\nBlankClip(c, 7) + c`, [7]],
    ["at a property", `c = ${SOURCE}\nc.Trim(0, 4) + c.Trim(5, -1).propSet("_SceneChangePrev", 1) + c.Trim(6, 9)`, [5]],
  ])("%s", (_, text, scenes) => expect(scenesOf(text)).toEqual(scenes));

  test("at a keyframe off its interval", () => {
    const keyframes = "-g 10 -sc_threshold 0 -force_key_frames expr:eq(n,34)";
    ffmpeg(folder, `-f lavfi -i testsrc2=s=32x24 -frames 70 -c:v libx264 ${keyframes} cut.mp4`);
    expect(scenesOf('FFVideoSource("cut.mp4")')).toEqual([34]);
  });
});

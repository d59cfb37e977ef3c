import { MOST_CHUNKS } from "@framefarm/contracts";
import fc from "fast-check";
import { expect, test } from "vitest";
import { planChunks } from "./chunk-plan.ts";

const film = (frames) => ({ frames, fpsNum: 24_000, fpsDen: 1001 });
const counting = (length, from = 0) => Array.from({ length }, (_, n) => from + n);
const lengthsOf = (chunks) => chunks.map(({ firstFrame, endFrame }) => endFrame - firstFrame);

/** The frames at which chunks start, for a clip whose frames have these marks. */
function startsOf(marks, options, startsScene = () => false) {
  const survey = { marks: Uint32Array.from(marks), sceneStarts: Uint8Array.from(marks, startsScene) };
  return planChunks(film(marks.length), options, survey).map(({ firstFrame }) => firstFrame);
}

test("chunkFrames gives that length, whatever the scenes", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 3000 }), fc.integer({ min: 1, max: 400 }), (frames, chunkFrames) => {
      const starts = startsOf(counting(frames), { chunkFrames }, (mark) => mark % 130 === 0);
      expect(starts).toEqual(counting(Math.ceil(frames / chunkFrames)).map((i) => i * chunkFrames));
    }),
  );
});

test("chunks cover every frame once and keep to both limits, whatever the marks", () => {
  const frames = fc.array(fc.tuple(fc.nat(), fc.nat(30)), { minLength: 1, maxLength: 600, size: "max" });
  const kinds = fc.constantFrom(
    (mark) => mark,
    () => 7,
    (_, n) => n % 3,
    (_, n) => n >> 5,
  );
  fc.assert(
    fc.property(frames, kinds, fc.integer({ min: 1, max: 40 }), fc.nat(90), (all, kind, min, more) => {
      const max = 2 * min + more;
      const marks = Uint32Array.from(all, ([mark], n) => kind(mark, n));
      const sceneStarts = Uint8Array.from(all, ([, roll]) => roll === 0);
      for (const survey of [{}, { marks }, { sceneStarts }, { marks, sceneStarts }]) {
        const chunks = planChunks(film(all.length), { minChunkFrames: min, maxChunkFrames: max }, survey);
        expect([...chunks.map((c) => c.firstFrame), all.length]).toEqual([0, ...chunks.map((c) => c.endFrame)]);
        expect(Math.min(...lengthsOf(chunks))).toBeGreaterThanOrEqual(Math.min(min, all.length));
        expect(Math.max(...lengthsOf(chunks))).toBeLessThanOrEqual(max);
      }
    }),
  );
});

test("scenes that fit the limits are the chunks, and of two close starts that of the longer scene is cut", () => {
  const scenes = [0, 130, 700, 1400, 1450];
  const starts = startsOf(counting(2000), {}, (mark) => scenes.includes(mark));
  expect(starts).toEqual([0, 130, ...starts.filter((start) => start >= 700 && start < 1400), 1450]);
  expect(starts[2]).toBe(700);
});

test("an insertion, a deletion or a replacement moves only the cuts near it", () => {
  const [frames, options] = [6000, { minChunkFrames: 10, maxChunkFrames: 60 }];
  const edits = fc.record({ seed: fc.nat(1e9), at: fc.nat(frames - 200), removed: fc.nat(200), added: fc.nat(200) });
  let [moved, runs] = [0, 0];
  fc.assert(
    fc.property(edits, fc.constantFrom(37, 211, 1e10), ({ seed, at, removed, added }, sceneLength) => {
      const before = counting(frames, seed);
      const after = before.toSpliced(at, removed, ...counting(added, 2e9));
      const cutsOf = (marks) => startsOf(marks, options, (mark) => mark % sceneLength === 0).map((n) => marks[n]);
      const [old, now] = [cutsOf(before), cutsOf(after)];
      const changed = [...old.filter((cut) => !now.includes(cut)), ...now.filter((cut) => !old.includes(cut))];
      const distances = changed.map((mark) =>
        mark >= 2e9 ? 0 : Math.max(seed + at - mark, mark - seed - at - removed),
      );
      expect(Math.max(0, ...distances)).toBeLessThanOrEqual(4 * options.maxChunkFrames);
      moved += distances.filter((distance) => distance > 0).length;
      runs++;
    }),
  );
  expect(moved / runs).toBeLessThan(2);
});

test("constant marks give even chunks, and the cuts after them stay put when they last longer", () => {
  expect(startsOf(Array(2000).fill(5), {})).toEqual([0, 480, 960, 1440]);
  const cutsAfter = (held) => {
    const marks = [...Array(held).fill(0), ...counting(9000, 1)];
    return startsOf(marks, {}).flatMap((n) => (marks[n] > 2000 ? [marks[n]] : []));
  };
  expect(cutsAfter(3000).length).toBeGreaterThan(8);
  expect(cutsAfter(3007)).toEqual(cutsAfter(3000));
});

test("a limit that is not given follows the other, and the codec", () => {
  const lengths = (frames, options) => lengthsOf(planChunks(film(frames), options));
  expect(lengths(720, {})).toEqual([720]);
  expect(lengths(720, { output: { codec: "ffv1" } })).toEqual(Array(6).fill(120));
  expect(lengths(1440, { output: { codec: "av1" } })).toEqual([1440]);
  expect(lengths(1920, { output: { codec: "av1" } })).toEqual([960, 960]);
  expect(lengths(3, { maxChunkFrames: 1 })).toEqual([1, 1, 1]);
  expect(Math.min(...lengths(20_000, { minChunkFrames: 5000 }))).toBeGreaterThanOrEqual(5000);
});

test("too many chunks are refused if asked for, and avoided otherwise", () => {
  expect(() => planChunks(film(MOST_CHUNKS + 1), { chunkFrames: 1 })).toThrow("chunkFrames must be at least 2");
  expect(planChunks(film(2 ** 31 - 1), {}).length).toBeLessThanOrEqual(MOST_CHUNKS);
});

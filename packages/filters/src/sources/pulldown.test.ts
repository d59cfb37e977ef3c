import { intProp, operation, Picture } from "@framefarm/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { clipOf, withScript } from "../../../../tests/support/scripts.ts";
import { asFilm, forceFilm, honourPulldown, pulledDown } from "./pulldown.ts";

/** Flags that keep the fields alternating, as a valid stream's do. */
function flagsFor(repeats, topFirst = true) {
  const before = (n) => repeats.slice(0, n).filter(Boolean).length;
  return (n) => ({ repeatsField: Boolean(repeats[n]), topFieldFirst: topFirst === (before(n) % 2 === 0) });
}

const film = clipOf("YUV420P16", 6, 4, (_x, y, _plane, n) => 1000 * n + y, 4).video.with({
  fps: { num: 30000, den: 1001 },
});
const column = (plane, width) => [...plane].filter((_, i) => i % width === 0);

test.each([
  [true, [0, 0, 1, 2, 3], [0, 1, 2, 2, 3]],
  [false, [0, 1, 2, 2, 3], [0, 0, 1, 2, 3]],
])("3:2 pulldown makes five frames of four (top field first: %s)", (topFirst, tops, bottoms) => {
  const video = honourPulldown(film, flagsFor([1, 0, 1, 0], topFirst));
  expect(video).toMatchObject({ frames: 5, fps: { num: 30000, den: 1001 }, fieldBased: false });
  withScript("0", ({ planes }) => {
    for (let n = 0; n < 5; n++) {
      const [top, bottom] = [1000 * tops[n], 1000 * bottoms[n]];
      const [luma, chroma] = planes(n, video);
      expect(column(luma, 6)).toEqual([top, bottom + 1, top + 2, bottom + 3]);
      expect(column(chroma, 3)).toEqual([top, bottom + 1]);
      expect([video.parity(n), intProp(video.frame(n).props, "_FieldBased")]).toEqual([topFirst, topFirst ? 2 : 1]);
    }
  });
});

test("forced film has the pictures themselves, at 4/5 of the rate", () => {
  const video = forceFilm(film, flagsFor([1, 0, 1, 0]));
  expect(video).toMatchObject({ frames: 4, fps: { num: 24000, den: 1001 } });
  expect(video.frame(2).picture).toBe(film.frame(2).picture);
  expect(intProp(video.firstProps, "_FieldBased")).toBe(0);
});

test("forced film drops one picture in five of video, and repeats one in five where all have three fields", () => {
  expect(asFilm(10, flagsFor([])).top).toEqual([0, 1, 3, 4, 5, 6, 8, 9]);
  expect(asFilm(8, flagsFor(Array(8).fill(1))).top).toEqual([0, 1, 2, 2, 3, 4, 5, 6, 7, 7]);
});

test("a progressive sequence repeats whole frames", () => {
  const flagsOf = (n) => ({ repeatsField: n < 2, topFieldFirst: n === 0, progressiveSequence: true });
  expect(pulledDown(3, flagsOf)).toEqual({ top: [0, 0, 0, 1, 1, 2], bottom: [0, 0, 0, 1, 1, 2] });
});

test("any valid flags give the fields in the order of display, paired", () => {
  const property = fc.property(fc.array(fc.boolean(), { minLength: 1 }), fc.boolean(), (repeats, topFirst) => {
    const fields = repeats.flatMap((repeat, n) => Array(repeat ? 3 : 2).fill(n));
    const { top, bottom } = pulledDown(repeats.length, flagsFor(repeats, topFirst));
    const shown = top.flatMap((picture, n) => (topFirst ? [picture, bottom[n]] : [bottom[n], picture]));
    expect(shown).toEqual(fields.slice(0, fields.length & ~1));
  });
  fc.assert(property);
});

test("the kernel also weaves two fields into a frame of twice their height", () => {
  const weave = operation("weave", () => ({ fromFields: true }));
  const picture = new Picture(weave, [film.frame(1).picture, film.frame(2).picture]);
  const [luma] = withScript("0", ({ host }) => host.engine.read(picture));
  expect(column(new Uint16Array(luma.buffer), 6)).toEqual([1000, 2000, 1001, 2001, 1002, 2002, 1003, 2003]);
});

import { expect, test } from "vitest";
import { withScript } from "../../../../tests/support/scripts.ts";
import { PLAIN_STYLE } from "./text-style.ts";
import { Typesetter } from "./typesetter.ts";

const shape = (text, style = {}) =>
  withScript("0", ({ host }) => new Typesetter({ ...PLAIN_STYLE, font: "Arial", ...style }, { host }).shape(text));

test.each([
  ["Arial", "Liberation Sans"],
  ["times new roman", "Liberation Serif"],
  ["Courier New", "Liberation Mono"],
])("%s is %s", (font, family) => {
  expect(shape("a", { font }).glyphs[0].font.face.family).toBe(family);
});

test("pairs are kerned", () => {
  expect(shape("AV").width).toBeLessThan(shape("A").width + shape("V").width - 0.5);
});

test.each(["Times New Roman", "DejaVu Serif"])("%s has ligatures unless they are off or letters are spaced", (font) => {
  const first = (text, style) => shape(text, { font, ...style }).glyphs[0].id;
  const ids = [{}, { ligatures: false }, { letterSpacing: 1 }].map((style) => first("fin", style));
  expect(ids).toEqual([first("\ufb01"), first("f"), first("f")]);
});

test("monospaced letters keep their cells", () => {
  expect(shape("fi", { font: "Courier New" }).width).toBe(shape("ab", { font: "Courier New" }).width);
});

test.each([
  ["ab אב 12 c", [0, 1, 2, 6, 7, 5, 4, 3, 8, 9]],
  ["אב ab!", [5, 3, 4, 2, 1, 0]],
])("%s is ordered as Unicode says", (text, order) => {
  expect(shape(text).glyphs.map(({ cluster }) => cluster)).toEqual(order);
});

test("Arabic comes from another font, and its letters join", () => {
  const [alone] = shape("ب").glyphs;
  expect(alone.font.face.family).not.toBe("Liberation Sans");
  expect(new Set([alone, ...shape("ببب").glyphs].map(({ id }) => id)).size).toBe(4);
});

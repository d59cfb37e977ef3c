import fc from "fast-check";
import { expect, test } from "vitest";
import { inkOf } from "../../../../tests/support/text.ts";
import { hyphenatorFor, LANGUAGES } from "./hyphenation.ts";
import { breakLines, SHRINK } from "./line-breaking.ts";

const words = (widths) => widths.map((width) => ({ width, space: 3, atStart: 0, atEnd: 0, penalty: 0 }));
const BLOCK = "width=200, x=100, y=0, align=7, size=20, halo_color=$ff000000";

test("a word that would fit is held back to even out the next line", () => {
  // Taking the word of 4 would leave a second line that lacks 10 of 40, where now two lines lack 3 and 6.
  expect(breakLines(words([7, 7, 7, 4, 4, 13, 14, 30]), 40, 1)).toEqual([4, 7, 8]);
});

test("every piece is set, and only a line of one is too wide", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(60), { minLength: 1 }), (widths) => {
      const breaks = breakLines(words(widths), 50, 1);
      expect(breaks.at(-1)).toBe(widths.length);
      for (const line of breaks.map((end, i) => widths.slice(breaks[i - 1] ?? 0, end))) {
        const least = line.reduce((sum, width) => sum + width + 3 * (1 - SHRINK), -3 * (1 - SHRINK));
        expect(line.length === 1 || least <= 50.001).toBe(true);
      }
    }),
  );
});

test("hyphenation is TeX's, and every language loads", () => {
  expect(hyphenatorFor("en-us")("(hyphenation)").split("\u00ad")).toEqual(["(hy", "phen", "ation)"]);
  for (const language of LANGUAGES) expect(hyphenatorFor(language)("banana").replaceAll("\u00ad", "")).toBe("banana");
});

test("all lines but the last reach both margins", () => {
  const text = "the mind in the hidden mill made nine men mend the dim helm in the middle ".repeat(2);
  for (const line of [0, 1, 2, 3]) {
    const ink = inkOf(`Paragraph("${text}", ${BLOCK}, optical_margins=false)`, { rows: [20 * line, 20 * line + 20] });
    expect(Math.abs(ink.left - 100)).toBeLessThanOrEqual(1);
    expect(Math.abs(ink.right - 300)).toBeLessThanOrEqual(1);
  }
});

test("punctuation hangs into the margins", () => {
  const ink = inkOf(`Paragraph("“in the end”", ${BLOCK}, last_line="justify")`);
  expect(ink.left).toBeLessThan(98);
  expect(ink.right).toBeGreaterThan(302);
});

test.each([
  ['"AA"', 100],
  ['"AA", indent=10', 110],
  ['"AA", last_line="center"', 196],
  ['"AA", last_line="end"', 292],
])("Paragraph(%s) starts at %d", (args, left) => {
  expect(inkOf(`Paragraph(${args}, ${BLOCK}, font="block.bdf", optical_margins=false)`)).toMatchObject({
    left,
    right: left + 8,
  });
});

test("a word wider than the block is broken, and right-to-left text starts at the right", () => {
  const args = `${BLOCK}, hyphenate=false, optical_margins=false`;
  expect(inkOf(`Paragraph("${"A".repeat(120)}", ${args}, font="block.bdf")`)).toEqual({
    left: 100,
    top: 0,
    right: 300,
    bottom: 12,
  });
  expect(inkOf(`Paragraph("שלום", ${args})`).left).toBeGreaterThan(250);
});

import { expect, test } from "vitest";
import { evaluate, withScript } from "../../../../../tests/support/scripts.ts";
import { formatFrameNumber } from "./frame-format.ts";

test.each([
  ["%d%%", 42, "42%"],
  ["%05d", 42, "00042"],
  ["%+05i", 42, "+0042"],
  ["[%-5u]", 42, "[42   ]"],
  ["%06.3d", 42, "   042"],
  ["% ld", 42, " 42"],
  ["%#06X", 42, "0X002A"],
  ["%#o", 42, "052"],
  ["%#x", 0, "0"],
  ["%.0d", 0, ""],
])("%s of %d is as in C", (format, n, text) => {
  expect(formatFrameNumber(format, n)).toBe(text);
});

test.each(["%s", "%n", "%f", "%*d", "%1$d", "%d %d", "50%", "%99999999999d"])(
  "%s is an error at load time",
  (format) => {
    expect(() => evaluate(`BlankClip().VSubtitle("${format}")`)).toThrow(/VSubtitle: text may/);
  },
);

test("VSubtitle draws what Subtitle does", () => {
  const drawn = (call, n) => withScript(`BlankClip(200, 64, 48, "YV12").${call}`, ({ planes }) => planes(n));
  const same = (call, plain, n) => expect(drawn(call, n)).toEqual(drawn(plain, n));
  same(String.raw`VSubtitle("a\n%d", 4, lsp=0, format_space=9)`, String.raw`Subtitle("a\n123", 4, lsp=0)`, 123);
  same('VSubtitle("%d", align=5)', 'Subtitle("12", align=5)', 123);
  same('VSubtitle("%d", last_frame=5)', "Trim(0, 0)", 6);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { printf } from "./printf.ts";

test.each([
  ["%.0f", 2.5, "2"],
  ["%.0f", 3.5, "4"],
  ["%.2f", 0.125, "0.12"],
  ["%.2f", 1.005, "1.00"],
  ["%.f", 1e23, "99999999999999991611392"],
  ["%.20lf", 0.1, "0.10000000000000000555"],
  ["%.1f", -0, "-0.0"],
  ["%+08.2f", 3.256, "+0003.26"],
  ["%-06.1f|", 2, "2.0   |"],
  ["% #.0f%%", 7, " 7.%"],
  ["%.2E", 9.999, "1.00E+01"],
  ["%e", 5e-324, "4.940656e-324"],
  ["%g", 100_000, "100000"],
  ["%g", 999_999.5, "1e+06"],
  ["%g", 0.0001, "0.0001"],
  ["%g", 0.00001, "1e-05"],
  ["%#g", 0, "0.00000"],
  ["%.99999999999g", 0.5, "0.5"],
  ["%05F", Infinity, "  INF"],
  ["%f", NaN, "-nan"],
])("%s of %d is %s", (format, value, text) => expect(printf(format, value)).toBe(text));

test("17 digits identify a double, and 1,100 decimals are exact", () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
      for (const format of ["%.17g", "%.16e", "%.1100f"]) expect(Number(printf(format, value))).toBe(value);
    }),
  );
});

test.each(["%d", "%s", "%n", "%*f", "%Lf", "%1$f", "50%", "%f %f"])("%s is refused", (format) => {
  expect(() => printf(format, 1)).toThrow("format may");
});

test.each(["%99999999999f", "%.99999999999e", "%#.99999999999g"])("%s is too long", (format) => {
  expect(() => printf(format, 1)).toThrow("a string may hold");
});

import { expect, test } from "vitest";
import { amount, duration, percent, timecode } from "./figures.ts";

test("a figure that rounds up moves to the next unit", () => {
  expect([999, 999_499, 999_500].map((bytes) => amount(bytes, "B"))).toEqual(["999 B", "999 kB", "1 MB"]);
  expect([9.96, 59.6, 3599.6].map(duration)).toEqual(["10 s", "1 min 00 s", "1 h 00 min"]);
});

test("progress and places in a film round down", () => {
  expect([percent(9999, 10_000), percent(0, 0)]).toEqual([99, 0]);
  expect([59.9, 65, 7265].map(timecode)).toEqual(["0:59", "1:05", "2:01:05"]);
});

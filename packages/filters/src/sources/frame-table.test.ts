import fc from "fast-check";
import { expect, test } from "vitest";
import { steadyTicks } from "./frame-table.ts";

const _ = Number.NaN;

test.each([
  ["frames without a time share a span", [100, _, _, 130], [0, 10, 20, 30, 34]],
  ["a clock that starts again", [100, 105, 0, 5], [0, 5, 9, 14, 18]],
  ["a leap", [0, 5, 5000, 5005], [0, 5, 9, 14, 18]],
  ["one frame stamped too early", [100, 105, 3, 115], [0, 5, 10, 15, 19]],
  ["no times at all", [_, _], [0, 4, 8]],
])("%s", (_name, times, ticks) => expect([...steadyTicks(Float64Array.from(times), 4, 1000)]).toEqual(ticks));

test("time always moves on", () =>
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.integer({ min: -50, max: 50 }), fc.constant(_))), (times) =>
      steadyTicks(Float64Array.from(times), 4, 20).every((tick, n, all) => n === 0 || tick > all[n - 1]),
    ),
  ));

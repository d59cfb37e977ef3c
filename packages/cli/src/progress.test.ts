import fc from "fast-check";
import { expect, test } from "vitest";
import { barLine, plainLine } from "./progress.ts";

test("the ETA is what is left at the present speed", () => {
  expect(plainLine({ stage: "rendering", done: 100, total: 92_600, unit: "frames", speed: 25 })).toBe(
    "rendering 100/92600 frames, 25.0 fps, ETA 1:01:40",
  );
  expect(plainLine({ stage: "uploading", done: 999_600, total: 3e9, unit: "bytes", speed: 40e6 })).toBe(
    "uploading 1.0 MB/3.0 GB, 40.0 MB/s, ETA 1:15",
  );
});

test("a bar never wraps, and shows 100% only at the end", () => {
  const count = fc.nat(1e12);
  fc.assert(
    fc.property(count, count, fc.integer({ min: 1, max: 300 }), (done, left, columns) => {
      const line = barLine({ stage: "downloading", done, total: done + left, unit: "bytes", speed: 1e6 }, columns);
      expect(line.length).toBeLessThan(columns);
      if (left > 0) expect(line).not.toContain("100%");
    }),
  );
});

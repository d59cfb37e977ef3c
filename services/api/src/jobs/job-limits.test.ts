import { LimitSettings } from "@framefarm/contracts";
import { expect, test } from "vitest";
import { requireSize } from "./job-limits.ts";

test("a range that holds too many frames is refused, wherever it starts", () => {
  const limits = LimitSettings.parse({ FRAMEFARM_MAX_FRAMES: 100 });
  const checking = (range) => () => requireSize({ script: "0", range }, limits);
  expect(checking({ start: 500, end: 600 })).not.toThrow();
  expect(checking({ start: 500 })).not.toThrow();
  expect(checking({ start: 500, end: 601 })).toThrow(
    expect.objectContaining({ statusCode: 422, message: expect.stringContaining("100 frames, and this one has 101") }),
  );
});

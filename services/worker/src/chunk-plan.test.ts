import { MOST_CHUNKS } from "@framefarm/contracts";
import fc from "fast-check";
import { expect, test } from "vitest";
import { planChunks } from "./chunk-plan.ts";

const film = (frames) => ({ frames, fpsNum: 24_000, fpsDen: 1001 });

test("chunks cover every frame once, in order", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 3000 }), fc.option(fc.integer({ min: 1, max: 400 })), (frames, size) => {
      let next = 0;
      for (const { firstFrame, endFrame } of planChunks(film(frames), size)) {
        expect(firstFrame).toBe(next);
        expect(endFrame - firstFrame).toBe(Math.min(size ?? 240, frames - next));
        next = endFrame;
      }
      expect(next).toBe(frames);
    }),
  );
});

test("too many chunks are refused if asked for, and avoided otherwise", () => {
  expect(planChunks(film(MOST_CHUNKS + 1), 1)).toBeUndefined();
  expect(planChunks(film(2 ** 31 - 1), null).length).toBeLessThanOrEqual(MOST_CHUNKS);
});

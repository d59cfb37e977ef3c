import fc from "fast-check";
import { expect, test } from "vitest";
import { head, join, leaf } from "./rope.ts";

test("a rope stays as low as an AVL tree, however it is put together", () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(), fc.nat(), fc.option(fc.nat())), { minLength: 50, maxLength: 300 }),
      (steps) => {
        const ropes = [leaf("piece", 1)];
        for (const [a, b, cut] of steps) {
          const joined = join(ropes.at(-1 - (a % Math.min(3, ropes.length))), ropes[b % ropes.length]);
          ropes.push(cut === null && joined.length < 2 ** 40 ? joined : head(joined, 1 + (cut % joined.length)));
          expect(ropes.at(-1).height).toBeLessThanOrEqual(1.45 * Math.log2(ropes.at(-1).length + 2));
        }
      },
    ),
  );
});

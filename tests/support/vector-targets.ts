import { addon } from "@framefarm/native";
import { expect } from "vitest";

/** Expects `compute` to give the same bits on every vector target as in scalar code, and returns them. */
export function onEveryTarget(compute) {
  const targets = addon().vectorTargets().reverse();
  expect(targets[0]).toMatch(/SCALAR|EMU128/i);
  expect(targets.length).toBeGreaterThan(1);
  try {
    const results = targets.map((target) => {
      addon().useVectorTarget(target);
      expect(addon().activeVectorTarget()).toBe(target);
      return compute();
    });
    const bytes = results.map((planes) => Buffer.concat(planes.map((plane) => new Uint8Array(plane.buffer))));
    for (const [i, target] of targets.entries())
      expect(bytes[i].equals(bytes[0]), `${target} equals scalar code`).toBe(true);
    return results[0];
  } finally {
    addon().useVectorTarget(undefined);
  }
}

import type { PixelFormat } from "@framefarm/core";
import { bool, inert, int, optional } from "@framefarm/script";

export const field = optional(int({ min: -2, max: 3 }), -1);
export const pscrn = optional(int({ min: 0, max: 4 }), 2);
export const range = optional(int({ min: 0, max: 4 }), 1);
export const planeSwitch = optional(bool(), true);

export const predictorParams = (nsize: number, nns: number) => ({
  nsize: optional(int({ min: 0, max: 6 }), nsize),
  nns: optional(int({ min: 0, max: 4 }), nns),
  qual: optional(int({ min: 1, max: 2 }), 1),
  etype: optional(int({ min: 0, max: 1 }), 0),
});

const ENGINE_THREADS = "the engine runs the threads";
export const threadCount = inert(int(), ENGINE_THREADS);
export const threadSwitch = inert(bool(), ENGINE_THREADS);

export const tuningParams = {
  threads: threadCount,
  opt: inert(int({ min: 0, max: 8 }), "every instruction set gives the same result"),
  fapprox: inert(int({ min: 0, max: 15 }), "there is one kind of arithmetic"),
};

export const affinityParams = { logicalCores: threadSwitch, MaxPhysCore: threadSwitch, SetAffinity: threadSwitch };

/** For RGB, Y, U and V stand for G, B and R; in RGB24 for B, G and R. */
export function switchedPlanes(
  format: PixelFormat,
  { Y, U, V, A = true }: { readonly Y: boolean; readonly U: boolean; readonly V: boolean; readonly A?: boolean },
): boolean[] {
  return format.name === "RGB24" ? [U, Y, V] : [Y, U, V, A];
}

import type { PixelFormat } from "@framefarm/core";
import type { KernelParams } from "@framefarm/native";
import { type ArgumentsOf, bool, Fault, float, inert, int, optional } from "@framefarm/script";

/** No path turns at this price, and sums of it stay finite. */
const HIGHEST_GAMMA = 1e20;
/** Smaller thresholds would be 0 as 32-bit floats. */
const THRESHOLDS = { min: 1e-30, max: 1e30 };

/** What eedi3 and eedi3_rpow2 share, in their order. */
export const tuning = {
  alpha: optional(float({ min: 0, max: 1 }), 0.2),
  beta: optional(float({ min: 0, max: 1 }), 0.25),
  gamma: optional(float({ min: 0 }), 20),
  nrad: optional(int({ min: 0, max: 3 }), 2),
  mdis: optional(int({ min: 1, max: 40 }), 20),
  hp: optional(bool(), false),
  ucubic: optional(bool(), true),
  cost3: optional(bool(), true),
  vcheck: optional(int({ min: 0, max: 3 }), 2),
  vthresh0: optional(float(), 32),
  vthresh1: optional(float(), 64),
  vthresh2: optional(float(), 4),
};
export const threads = inert(int(), "frames are spread over the engine's threads");
export const opt = inert(int(), "every CPU gives the same result");

type Settings = Omit<KernelParams["eedi3"], "doubles" | "planes" | "masked">;

export function settingsOf(args: ArgumentsOf<typeof tuning>, { bits, peak }: PixelFormat): Settings {
  const { alpha, beta, vcheck } = args;
  if (Math.fround(Math.fround(alpha) + Math.fround(beta)) > 1)
    throw new Fault(`alpha and beta must add up to at most 1 (got ${alpha} and ${beta})`);
  const threshold = (name: `vthresh${0 | 1 | 2}`, unit: number): number => {
    if (vcheck > 0 && args[name] <= 0) throw new Fault(`${name} must be above 0 unless vcheck=0 (got ${args[name]})`);
    return Math.max(THRESHOLDS.min, Math.min(args[name] * unit, THRESHOLDS.max));
  };
  const step = bits === 32 ? 1 / 255 : 2 ** (bits - 8);
  return {
    peak: bits === 32 ? 0 : peak,
    alpha,
    beta,
    gamma: Math.min(args.gamma, HIGHEST_GAMMA),
    radius: args.nrad,
    reach: args.mdis,
    halfSteps: args.hp,
    cubic: args.ucubic,
    threeWindows: args.cost3,
    check: vcheck,
    thresholds: [threshold("vthresh0", step), threshold("vthresh1", step), threshold("vthresh2", 1)],
  };
}

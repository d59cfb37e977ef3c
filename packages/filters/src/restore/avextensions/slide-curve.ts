import { Fault } from "@framefarm/script";

/** The area under a curve from 0 to x. The curve rises from 0 to 1 as x does. */
export type CurveArea = (x: number) => number;

const NUMBER = String.raw`(\d+(?:\.\d*)?|\.\d+)`;
const TERM = new RegExp(String.raw`^${NUMBER}?\*?(?:(x)|\(${NUMBER}?\*?x(?:-${NUMBER})?\))(?:\^${NUMBER})?$`);
const CONSTANT = new RegExp(`^${NUMBER}$`);

/** Reads a sum of terms such as `2(3x-1)^2`, and shifts and scales it to run from 0 to 1. */
export function parseCurve(text: string): CurveArea {
  const parts = (text.replace(/\s/g, "").toLowerCase() || "x").split("+");
  const terms = parts
    .filter((part) => !CONSTANT.test(part))
    .map((part) => {
      const match = TERM.exec(part);
      if (!match) throw new Fault(`must be a sum of terms such as x, x^2 or 2(3x-1)^3 (got "${text}")`);
      const [, scale = 1, , slope = 1, shift = 0, power = 1] = match;
      return { scale: Number(scale), slope: Number(slope), shift: Number(shift), power: Number(power) };
    });
  const height = (x: number): number =>
    terms.reduce((sum, { scale, slope, shift, power }) => sum + scale * (slope * x - shift) ** power, 0);
  const integral = (x: number): number =>
    terms.reduce(
      (sum, { scale, slope, shift, power }) => sum + (scale * (slope * x - shift) ** (power + 1)) / slope / (power + 1),
      0,
    );
  const [start, rise, origin] = [height(0), height(1) - height(0), integral(0)];
  const area: CurveArea = (x) => (integral(x) - origin - start * x) / rise;
  if (!(Math.abs(rise) > 1e-5 && Number.isFinite(area(1)))) {
    throw new Fault(`must have different, finite values at x = 0 and x = 1 (got "${text}")`);
  }
  return area;
}

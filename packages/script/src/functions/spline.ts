// Every step rounds to 32 bits, as in AviSynth+: scripts turn the result into pixel positions and frame numbers.

import { type Builtin, defineFunction } from "../builtin.ts";
import { Fault } from "../errors.ts";
import { bool, double, optional, refine, repeated } from "../params.ts";
import { Single } from "../values.ts";

const single = Math.fround;

interface Knot {
  readonly x: number;
  readonly y: number;
  /** The curve's second derivative. */
  bend: number;
}

/** The stretch between two neighbouring knots. */
interface Span {
  readonly from: Knot;
  readonly to: Knot;
  readonly width: number;
  readonly slope: number;
}

function spansThrough(coordinates: readonly number[]): [Span, ...Span[]] {
  const spans: Span[] = [];
  let from: Knot | undefined;
  for (let i = 0; i < coordinates.length; i += 2) {
    const to = { x: coordinates[i] ?? 0, y: coordinates[i + 1] ?? 0, bend: 0 };
    if (from) {
      if (from.x >= to.x) throw new Fault(`the points' x values must ascend (got ${to.x} after ${from.x})`);
      const width = single(to.x - from.x);
      spans.push({ from, to, width, slope: single(single(to.y - from.y) / width) });
    }
    from = to;
  }
  const [first, ...rest] = spans;
  if (first && coordinates.length % 2 === 0) return [first, ...rest];
  throw new Fault(`points must be two or more pairs of x and y (got ${coordinates.length} numbers)`);
}

/** Solves the tridiagonal system of a natural spline, whose two ends are straight. */
function bendKnots([first, ...rest]: readonly [Span, ...Span[]]): void {
  let [left, gain, offset] = [first, 0, 0];
  // Elimination leaves each inner knot's bend as `gain` times the next knot's, plus `offset`.
  const rows = rest.map((right) => {
    const reach = single(right.to.x - left.from.x);
    const share = single(left.width / reach);
    const turn = single(single(6 * single(right.slope - left.slope)) / reach);
    const pivot = single(single(share * gain) + 2);
    gain = single(single(share - 1) / pivot);
    offset = single(single(turn - single(share * offset)) / pivot);
    left = right;
    return { ...right, gain, offset };
  });
  for (const row of rows.reverse()) row.from.bend = single(single(row.gain * row.to.bend) + row.offset);
}

function heightAt(x: number, { from, to, width }: Span): number {
  const [ahead, behind] = [single(single(to.x - x) / width), single(single(x - from.x) / width)];
  const sag = (weight: number, { bend }: Knot) => single(single(single(single(weight ** 2) * weight) - weight) * bend);
  const chord = single(single(ahead * from.y) + single(behind * to.y));
  return chord + single(single(single(sag(ahead, from) + sag(behind, to)) * single(width ** 2)) / 6);
}

const coordinate = refine(double(), single);

export const spline: Builtin = defineFunction({
  name: "Spline",
  summary: "The height at x of a natural cubic spline through points x1, y1, x2, y2…, or of straight lines.",
  params: { x: optional(coordinate, 0), points: repeated(coordinate), cubic: optional(bool(), true) },
  run: ({ x, points, cubic }) => {
    const spans = spansThrough(points);
    if (cubic) bendKnots(spans);
    return new Single(heightAt(x, spans.findLast(({ from }) => from.x <= x) ?? spans[0]));
  },
});

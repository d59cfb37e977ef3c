import type { Filter } from "@framefarm/core";
import { bool, defineFunction, Fault, int, optional } from "@framefarm/script";
import { numbersIn } from "./shared-params.ts";

export type Offset = readonly [x: number, y: number];

const MAX_RADIUS = 255;

/** Whether a point is in a shape. All four are in half samples: its distances from the centre, and the radii. */
type Outline = (x: number, y: number, across: number, down: number) => boolean;

const rectangle: Outline = () => true;
const losange: Outline = (x, y, across, down) => x * down + y * across <= across * down;
const ellipse: Outline = (x, y, across, down) => (x * down) ** 2 + (y * across) ** 2 <= (across * down) ** 2;

function pointsOf(outline: Outline, [left, top]: Offset, [right, bottom]: Offset, zero: boolean): string {
  let text = "";
  for (let x = left; x <= right; x++) {
    for (let y = top; y <= bottom; y++) {
      const inside = outline(
        Math.abs(2 * x - left - right),
        Math.abs(2 * y - top - bottom),
        right - left,
        bottom - top,
      );
      if (inside && (zero || x !== 0 || y !== 0)) text += `${x} ${y} `;
    }
  }
  return text;
}

/** Reads the argument `name`, which is what a shape function gives. */
export function offsetsIn(name: string, text: string, expected = "pairs of whole numbers"): Offset[] {
  const numbers = numbersIn(name, text.replaceAll(".", " "), expected);
  if (numbers.length % 2 !== 0) throw new Fault(`${name} must be ${expected} (got ${numbers.length} numbers)`);
  return Array.from({ length: numbers.length / 2 }, (_, i) => [
    Math.trunc(numbers[2 * i] ?? 0),
    Math.trunc(numbers[2 * i + 1] ?? 0),
  ]);
}

const coordinate = int({ min: -MAX_RADIUS, max: MAX_RADIUS });
const radius = optional(coordinate, 1);
const zero = optional(bool(), true);

function shapes(regular: string, stretched: string, outline: Outline): Filter[] {
  const summary = (name: string): string =>
    `The offsets within the ${name}, as text for \`mode\` or \`pixels\`. \`zero\` includes 0, 0.`;
  return [
    defineFunction({
      name: `mt_${regular}`,
      summary: summary(regular),
      params: { radius, zero },
      run: ({ radius: r, zero }) => pointsOf(outline, [-r, -r], [r, r], zero),
    }),
    defineFunction({
      name: `mt_${stretched}`,
      summary: summary(stretched),
      params: { hor_radius: radius, ver_radius: radius, zero },
      run: ({ hor_radius: x, ver_radius: y, zero }) => pointsOf(outline, [-x, -y], [x, y], zero),
    }),
    defineFunction({
      name: `mt_free${stretched}`,
      summary: summary(`${stretched} between two corners`),
      params: { left: coordinate, top: coordinate, right: coordinate, bottom: coordinate, zero },
      run: ({ left, top, right, bottom, zero }) => pointsOf(outline, [left, top], [right, bottom], zero),
    }),
  ];
}

export const shapeFunctions: readonly Filter[] = [
  ...shapes("square", "rectangle", rectangle),
  ...shapes("diamond", "losange", losange),
  ...shapes("circle", "ellipse", ellipse),
];

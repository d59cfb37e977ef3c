import type { PixelFormat } from "@framefarm/core";
import type { Evaluation, Instruction, RegisterProgram } from "@framefarm/native";
import { operandsOf, type Term, termsUnder } from "./expression-graph.ts";

/** What is the same all over a plane goes into the prologue. Other registers are reused after their last reader. */
export function generateProgram(root: Term): RegisterProgram {
  const terms = termsUnder(root);
  const lastReaders = new Map(terms.flatMap((term) => operandsOf(term).map((operand) => [operand, term] as const)));
  const varying = new Set<Term>();
  const homes = new Map<Term, number>();
  const homeOf = (term: Term): number => homes.get(term) ?? -1;
  const free: number[] = [];
  const prologue: Instruction[] = [];
  const body: Instruction[] = [];
  let registers = 0;
  for (const term of terms) {
    const operands = operandsOf(term);
    const varies = ["sample", "column", "row"].includes(term.op) || operands.some((operand) => varying.has(operand));
    for (const operand of new Set(operands)) {
      if (varying.has(operand) && lastReaders.get(operand) === term) free.push(homeOf(operand));
    }
    if (varies) varying.add(term);
    const to = (varies ? free.pop() : undefined) ?? registers++;
    homes.set(term, to);
    const { id: _id, whole: _whole, ...content } = term;
    (varies ? body : prologue).push(
      "operands" in content ? { op: content.op, to, operands: operands.map(homeOf) } : { ...content, to },
    );
  }
  return { registers, prologue, body, result: homeOf(root) };
}

/** Above 8 bits a lookup is a gather, which takes about as long as this many plain instructions. */
const GATHER_COST = 6;
/** A lookup of two bytes takes about as long as this many instructions on floats, or twice as many on integers. */
const PAIR_COST = 12;
const SLOW_OPERATORS: readonly string[] = ["exp", "log", "pow", "sin", "cos", "atan2"];

export interface PlaneTarget {
  readonly width: number;
  readonly height: number;
  readonly format: PixelFormat;
}

/** `root` as an integer divided by 2 ** shift, if all that leads to that integer fits 16 bits. */
function narrowed(root: Term): { readonly root: Term; readonly shift: number } | undefined {
  const [value, factor] = operandsOf(root);
  const power = root.op === "multiply" && factor?.op === "constant" ? -Math.log2(factor.value) : 0;
  const found =
    value && Number.isInteger(power) && power > 0 && power < 15 ? { root: value, shift: power } : { root, shift: 0 };
  const room = 2 ** 15 - 2 ** found.shift;
  return termsUnder(found.root).every(({ whole }) => whole && whole.low >= -room && whole.high <= room)
    ? found
    : undefined;
}

/** Makes a plane of the values of `root` in the cheapest way: by sharing an input's, by a table, or by a program. */
export function compilePlane(
  root: Term,
  { width, height, format: { bits, sampleBytes, peak } }: PlaneTarget,
  inputs: readonly PixelFormat[],
): Evaluation["planes"][number] {
  const leaves = termsUnder(root).filter((term) => term.op !== "constant" && !("operands" in term));
  const sources = leaves.flatMap((term) =>
    term.op === "sample" && term.dx === 0 && term.dy === 0 && inputs[term.input]?.bits === bits
      ? [{ input: term.input, plane: term.plane }]
      : [],
  );
  const [first, second] = sources.length === leaves.length ? sources : [];
  if (first && root.op === "sample") return { copyOf: first };
  const narrow = bits < 32 ? narrowed(root) : undefined;
  const program = generateProgram(root);
  const slow = program.body.some(({ op }) => SLOW_OPERATORS.includes(op));
  const cost = slow ? Infinity : program.body.length / (narrow ? 2 : 1);
  const tabled = second
    ? bits === 8 && sources.length === 2 && second.input !== first?.input && cost > PAIR_COST
    : first && (bits === 8 || (bits < 32 && cost > GATHER_COST));
  const plane = { width, height, sampleBytes, peak };
  if (tabled || !narrow) return { ...plane, program, tableOf: tabled ? sources : undefined };
  return { ...plane, program: generateProgram(narrow.root), narrow: { shift: narrow.shift } };
}

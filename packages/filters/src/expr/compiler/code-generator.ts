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
    (varies ? body : prologue).push(
      "operands" in term ? { op: term.op, to, operands: operands.map(homeOf) } : { ...term, to },
    );
  }
  return { registers, prologue, body, result: homeOf(root) };
}

/** Above 8 bits a lookup is a gather, which takes about as long as this many plain instructions. */
const GATHER_COST = 6;
const SLOW_OPERATORS: readonly string[] = ["exp", "log", "pow", "sin", "cos", "atan2"];

export interface PlaneTarget {
  readonly width: number;
  readonly height: number;
  readonly format: PixelFormat;
}

/** Makes a plane of the values of `root` in the cheapest way: by sharing an input's, by a table, or by a program. */
export function compilePlane(
  root: Term,
  { width, height, format: { bits, sampleBytes, peak } }: PlaneTarget,
  inputs: readonly PixelFormat[],
): Evaluation["planes"][number] {
  const [only, ...others] = termsUnder(root).filter((term) => term.op !== "constant" && !("operands" in term));
  const pointwise =
    only?.op === "sample" && others.length === 0 && only.dx === 0 && only.dy === 0 && inputs[only.input]?.bits === bits;
  const source = pointwise ? { input: only.input, plane: only.plane } : undefined;
  if (source && root === only) return { copyOf: source };
  const program = generateProgram(root);
  const slow = program.body.length > GATHER_COST || program.body.some(({ op }) => SLOW_OPERATORS.includes(op));
  const tabled = bits === 8 || (bits < 32 && slow);
  return { width, height, sampleBytes, peak, program, tableOf: tabled ? source : undefined };
}

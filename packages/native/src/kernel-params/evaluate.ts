/** Arithmetic on 32-bit floats. Tests give 1 or 0, and an operand counts as true if it is above 0. */
export type Operator =
  | "negate"
  | "abs"
  | "sqrt"
  | "round"
  | "floor"
  | "ceil"
  | "trunc"
  | "exp"
  | "log"
  | "sin"
  | "cos"
  | "add"
  | "subtract"
  | "multiply"
  | "divide"
  | "min"
  | "max"
  | "pow"
  | "atan2"
  | "less"
  | "atMost"
  | "equal"
  | "unequal"
  | "and"
  | "or"
  | "xor"
  // On the operands as 32-bit integers, truncated and within ±2³⁰.
  | "bitAnd"
  | "bitOr"
  | "bitXor"
  | "select";

/** Where a value comes from. Samples repeat beyond the edges; a `frameValue` indexes the floats of the last input. */
export type ValueSource =
  | { readonly op: "constant"; readonly value: number }
  | { readonly op: "frameValue"; readonly index: number }
  | { readonly op: "column" | "row" }
  | { readonly op: "sample"; readonly input: number; readonly plane: number; readonly dx: number; readonly dy: number };

/** Sets the register `to`. Operands are registers. */
export type Instruction = { readonly to: number } & (
  | ValueSource
  | { readonly op: Operator; readonly operands: readonly number[] }
);

export interface RegisterProgram {
  readonly registers: number;
  /** Runs once a plane; its registers are not set again. */
  readonly prologue: readonly Instruction[];
  readonly body: readonly Instruction[];
  readonly result: number;
}

/** Integer results are rounded, halves up, and clamped to 0…peak; NaN gives 0. */
export interface ComputedPlane {
  readonly width: number;
  readonly height: number;
  readonly sampleBytes: number;
  readonly peak: number;
  readonly program: RegisterProgram;
  /**
   * The program depends on the samples of these planes alone, which have the result's type, and is run once for each
   * value. There is one or, at 8 bits, two of different inputs.
   */
  readonly tableOf?: readonly InputPlane[];
  /** All the program's values are 16-bit integers, and its result is to be divided by 2 ** shift. */
  readonly narrow?: { readonly shift: number };
}

export interface InputPlane {
  readonly input: number;
  readonly plane: number;
}

export interface Evaluation {
  readonly planes: readonly (ComputedPlane | { readonly copyOf: InputPlane })[];
}

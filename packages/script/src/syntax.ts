import type { Slot } from "./signature.ts";
import type { Source } from "./source.ts";

export type Comparison = "==" | "!=" | "<" | ">" | "<=" | ">=";
export type SumOperator = "+" | "-" | "++";
export type ProductOperator = "*" | "/" | "%";

/** One step of a run of operators. Runs are flat, so a line of 10,000 splices is not 10,000 levels deep. */
export interface Link<Operator> {
  readonly operator: Operator;
  readonly operand: Expression;
  readonly offset: number;
}

export interface Run<Kind, Operator> {
  readonly kind: Kind;
  readonly first: Expression;
  readonly links: readonly Link<Operator>[];
}

export interface Argument {
  readonly name: string | undefined;
  readonly value: Expression;
}

/** What may follow an expression: `.Name(…)`, `[…]` or `(…)`. */
export type Suffix = { readonly offset: number; readonly args: readonly Argument[] } & (
  | { readonly kind: "method"; readonly name: string }
  | { readonly kind: "index" | "invoke" }
);

export interface FunctionSyntax {
  readonly name: string | undefined;
  readonly captures: readonly string[];
  readonly slots: readonly Slot[];
  readonly body: readonly Statement[];
  readonly offset: number;
  /** Where the token after it starts. */
  readonly end: number;
}

export type Expression = { readonly offset: number } & (
  | { readonly kind: "literal"; readonly value: bigint | number | string }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Argument[] }
  | { readonly kind: "chain"; readonly first: Expression; readonly suffixes: readonly Suffix[] }
  | { readonly kind: "array"; readonly items: readonly Expression[] }
  | { readonly kind: "function"; readonly definition: FunctionSyntax }
  | { readonly kind: "negate" | "not"; readonly operand: Expression }
  | Run<"logic", "&&" | "||">
  | Run<"comparison", Comparison>
  | Run<"sum", SumOperator>
  | Run<"product", ProductOperator>
  | { readonly kind: "choice"; readonly branches: readonly Branch<Expression>[]; readonly otherwise: Expression }
);

export interface Branch<Body> {
  readonly condition: Expression;
  readonly body: Body;
}

type Block = readonly Statement[];

export type Statement = { readonly offset: number } & (
  | { readonly kind: "expression" | "return"; readonly value: Expression }
  | { readonly kind: "assign"; readonly name: string; readonly global: boolean; readonly value: Expression }
  | { readonly kind: "if"; readonly branches: readonly Branch<Block>[]; readonly otherwise: Block }
  | { readonly kind: "while"; readonly condition: Expression; readonly body: Block }
  | {
      readonly kind: "for";
      readonly name: string;
      readonly from: Expression;
      readonly to: Expression;
      readonly step: Expression;
      readonly body: Block;
    }
  | { readonly kind: "try"; readonly body: Block; readonly name: string; readonly handler: Block }
  | { readonly kind: "break" | "continue" | "definition" }
);

export interface Script {
  readonly source: Source;
  readonly body: Block;
  /** Named functions, wherever they stand: all exist before the first statement runs. */
  readonly functions: readonly FunctionSyntax[];
}

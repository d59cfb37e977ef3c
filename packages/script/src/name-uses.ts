import type { Argument, Expression, FunctionSyntax, Statement } from "./syntax.ts";

/** A call, or a bare name, which may be a variable too. */
export interface NameUse {
  readonly name: string;
  readonly offset: number;
  /** Absent for a bare name. */
  readonly args: readonly Argument[] | undefined;
  /** It is written after a dot, so `args` lacks its first argument. */
  readonly method: boolean;
  /** No condition, loop or earlier `return` can keep it from running. */
  readonly certain: boolean;
  /** A `try` would catch its failure. */
  readonly caught: boolean;
}

type Guard = Pick<NameUse, "certain" | "caught">;

/** The names that a block uses, and the variables that it sets. The bodies of named functions are left out. */
export class NameUses {
  readonly uses: NameUse[] = [];
  /** In lower case. */
  readonly variables: Set<string> = new Set();
  private mayHaveReturned = false;

  constructor(body: readonly Statement[], slots: FunctionSyntax["slots"] = []) {
    for (const { name } of slots) this.variables.add(name.toLowerCase());
    this.block(body, { certain: true, caught: false });
  }

  private block(body: readonly Statement[], guard: Guard): void {
    for (const statement of body) this.statement(statement, this.mayHaveReturned ? doubted(guard) : guard);
  }

  private statement(node: Statement, guard: Guard): void {
    if ("name" in node) this.variables.add(node.name.toLowerCase());
    if ("value" in node) this.expression(node.value, guard);
    if (node.kind === "return") this.mayHaveReturned = true;
    if (node.kind === "while") this.expression(node.condition, guard);
    if (node.kind === "for") for (const bound of [node.from, node.to, node.step]) this.expression(bound, guard);
    if (node.kind === "while" || node.kind === "for") this.block(node.body, doubted(guard));
    if (node.kind === "try") {
      this.block(node.body, { certain: false, caught: true });
      this.block(node.handler, doubted(guard));
    }
    if (node.kind === "if") {
      for (const [i, { condition, body }] of node.branches.entries()) {
        this.expression(condition, i === 0 ? guard : doubted(guard));
        this.block(body, doubted(guard));
      }
      this.block(node.otherwise, doubted(guard));
    }
  }

  private expression(node: Expression, guard: Guard): void {
    switch (node.kind) {
      case "literal":
        break;
      case "name":
      case "call": {
        const args = node.kind === "call" ? node.args : undefined;
        for (const { value } of args ?? []) this.expression(value, guard);
        this.uses.push({ name: node.name, offset: node.offset, args, method: false, ...guard });
        break;
      }
      case "chain":
        this.expression(node.first, guard);
        for (const suffix of node.suffixes) {
          for (const { value } of suffix.args) this.expression(value, guard);
          if (suffix.kind === "method") this.uses.push({ ...suffix, method: true, ...guard });
        }
        break;
      case "array":
        for (const item of node.items) this.expression(item, guard);
        break;
      case "function": {
        const { mayHaveReturned } = this;
        for (const { name } of node.definition.slots) this.variables.add(name.toLowerCase());
        this.block(node.definition.body, doubted(guard));
        this.mayHaveReturned = mayHaveReturned;
        break;
      }
      case "negate":
      case "not":
        this.expression(node.operand, guard);
        break;
      case "choice":
        for (const [i, { condition, body }] of node.branches.entries()) {
          this.expression(condition, i === 0 ? guard : doubted(guard));
          this.expression(body, doubted(guard));
        }
        this.expression(node.otherwise, doubted(guard));
        break;
      default:
        this.expression(node.first, guard);
        for (const [i, { operand }] of node.links.entries()) {
          const skippable = node.kind === "logic" || (node.kind === "comparison" && i > 0);
          this.expression(operand, skippable ? doubted(guard) : guard);
        }
    }
  }
}

const doubted = (guard: Guard): Guard => ({ ...guard, certain: false });

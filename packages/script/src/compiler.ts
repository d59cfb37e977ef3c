import type { Position, Source } from "./source.ts";
import type {
  Argument,
  Branch,
  Comparison,
  Expression,
  FunctionSyntax,
  ProductOperator,
  Statement,
  Suffix,
} from "./syntax.ts";
import type { FunctionValue, Value } from "./values.ts";

/** A place in the code; set once the compiler reaches it. */
export interface Label {
  index: number;
}

type Action =
  | { op: "push"; value: Value }
  /** `key` is the name in lower case. */
  | { op: "load" | "store" | "storeGlobal" | "wrap"; name: string; key: string }
  | { op: "call"; name: string; argNames: readonly (string | undefined)[]; implicitLast: boolean }
  | { op: "invoke"; argNames: readonly (string | undefined)[] }
  | { op: "array"; count: number }
  | { op: "closure"; definition: FunctionSyntax }
  | { op: "combine"; operator: "+" | "++" | ProductOperator }
  | { op: "negate" | "not" | "return" | "end" }
  /** With `failed`, a true comparison leaves its right side for the next one of a chain like `a < b < c`. */
  | { op: "compare"; operator: Comparison; failed?: Label }
  /** Jumps to `decided`, keeping the operand, if that settles the result. */
  | { op: "logic"; operator: "&&" | "||"; decided?: Label }
  | { op: "jump"; target: Label }
  | { op: "unless"; target: Label; what: string }
  /** The value of a block is that of its last statement, which waits in the result register. */
  | { op: "setResult" | "clearResult" | "resultFromLast" | "resultToLast" }
  | { op: "forStart" | "forStep"; key: string; loop: number; done: Label };

export type Instruction = Readonly<Action> & { readonly offset: number };

export interface Handler {
  readonly start: number;
  readonly end: number;
  readonly target: number;
  readonly key: string;
}

/** Code for a stack machine, so that recursion in scripts does not use JavaScript's stack. */
export interface Code {
  readonly source: Source;
  readonly instructions: readonly Instruction[];
  /** Innermost first. */
  readonly handlers: readonly Handler[];
}

export function compile(source: Source, body: readonly Statement[]): Code {
  const compiler = new Compiler();
  compiler.block(body);
  compiler.emit({ op: "end" }, source.text.length);
  return { source, instructions: compiler.instructions, handlers: compiler.handlers };
}

/** Code that calls one function, as if from `at`. */
export function compileCall(
  target: string | FunctionValue,
  args: readonly Value[],
  { source, offset }: Position,
): Code {
  const argNames = args.map(() => undefined);
  const named = typeof target === "string";
  const actions: Action[] = [
    ...(named ? args : [target, ...args]).map((value): Action => ({ op: "push", value })),
    named ? { op: "call", name: target, argNames, implicitLast: true } : { op: "invoke", argNames },
    { op: "return" },
  ];
  return { source, instructions: actions.map((action) => ({ ...action, offset })), handlers: [] };
}

type Of<Node, Kind> = Node & { kind: Kind };

class Compiler {
  readonly instructions: Instruction[] = [];
  readonly handlers: Handler[] = [];
  private readonly loops: Record<"break" | "continue", Label>[] = [];

  emit(action: Action, offset: number): void {
    this.instructions.push({ ...action, offset });
  }

  private place(label: Label): void {
    label.index = this.instructions.length;
  }

  block(body: readonly Statement[]): void {
    body.forEach((statement, i) => {
      this.statement(statement);
      if (i < body.length - 1 && statement.kind !== "assign") this.emit({ op: "resultToLast" }, statement.offset);
    });
  }

  private statement(node: Statement): void {
    const { offset } = node;
    switch (node.kind) {
      case "expression":
      case "return":
        this.expression(node.value);
        this.emit({ op: node.kind === "return" ? "return" : "setResult" }, offset);
        break;
      case "assign":
        this.expression(node.value);
        this.emit({ op: node.global ? "storeGlobal" : "store", name: node.name, key: node.name.toLowerCase() }, offset);
        this.emit({ op: "clearResult" }, offset);
        break;
      case "definition":
        this.emit({ op: "clearResult" }, offset);
        break;
      case "if":
        this.emit({ op: "resultFromLast" }, offset);
        this.branches(node.branches, node.otherwise, "the condition of if", (body) => this.block(body));
        this.emit({ op: "resultToLast" }, offset);
        break;
      case "while":
      case "for":
        this.loop(node);
        break;
      case "break":
      case "continue":
        this.emit({ op: "resultFromLast" }, offset);
        this.emit({ op: "jump", target: this.loops.at(-1)?.[node.kind] ?? { index: -1 } }, offset);
        break;
      case "try":
        this.tryCatch(node);
        break;
    }
  }

  private branches<Body>(branches: readonly Branch<Body>[], otherwise: Body, what: string, body: (body: Body) => void) {
    const end = { index: -1 };
    for (const branch of branches) {
      const next = { index: -1 };
      this.expression(branch.condition);
      this.emit({ op: "unless", target: next, what }, branch.condition.offset);
      body(branch.body);
      this.emit({ op: "jump", target: end }, branch.condition.offset);
      this.place(next);
    }
    body(otherwise);
    this.place(end);
  }

  private loop(node: Of<Statement, "while" | "for">): void {
    const { offset } = node;
    const [top, next, done] = [{ index: -1 }, { index: -1 }, { index: -1 }];
    const counter = node.kind === "for" && { key: node.name.toLowerCase(), loop: this.loops.length, done };
    this.emit({ op: "resultFromLast" }, offset);
    if (node.kind === "for") for (const bound of [node.from, node.to, node.step]) this.expression(bound);
    if (counter) this.emit({ op: "forStart", ...counter }, offset);
    this.place(top);
    if (node.kind === "while") {
      this.expression(node.condition);
      this.emit({ op: "unless", target: done, what: "the condition of while" }, node.condition.offset);
    }
    this.loops.push({ break: done, continue: next });
    this.block(node.body);
    this.loops.pop();
    this.emit({ op: "resultToLast" }, offset);
    this.place(next);
    if (counter) this.emit({ op: "forStep", ...counter }, offset);
    this.emit({ op: "jump", target: top }, offset);
    this.place(done);
  }

  private tryCatch(node: Of<Statement, "try">): void {
    const after = { index: -1 };
    const start = this.instructions.length;
    this.emit({ op: "clearResult" }, node.offset);
    this.block(node.body);
    this.emit({ op: "jump", target: after }, node.offset);
    const end = this.instructions.length;
    this.handlers.push({ start, end, target: end, key: node.name.toLowerCase() });
    this.emit({ op: "clearResult" }, node.offset);
    this.block(node.handler);
    this.place(after);
  }

  private expression(node: Expression): void {
    const { offset } = node;
    switch (node.kind) {
      case "literal":
        this.emit({ op: "push", value: node.value }, offset);
        break;
      case "name":
        this.emit({ op: "load", name: node.name, key: node.name.toLowerCase() }, offset);
        break;
      case "call":
        this.call(node);
        break;
      case "chain":
        this.expression(node.first);
        for (const suffix of node.suffixes) this.suffix(suffix);
        break;
      case "array":
        for (const item of node.items) this.expression(item);
        this.emit({ op: "array", count: node.items.length }, offset);
        break;
      case "function":
        this.emit({ op: "closure", definition: node.definition }, offset);
        break;
      case "negate":
      case "not":
        this.expression(node.operand);
        this.emit({ op: node.kind }, offset);
        break;
      case "choice":
        this.branches(node.branches, node.otherwise, "what stands before ?", (body) => this.expression(body));
        break;
      default:
        this.run(node);
    }
  }

  private run(node: Of<Expression, "logic" | "comparison" | "sum" | "product">): void {
    const end = { index: -1 };
    this.expression(node.first);
    if (node.kind === "logic") {
      for (const [i, { operator, operand, offset }] of node.links.entries()) {
        this.emit({ op: "logic", operator, decided: end }, offset);
        this.expression(operand);
        if (i === node.links.length - 1) this.emit({ op: "logic", operator }, offset);
      }
    } else if (node.kind === "comparison") {
      for (const [i, { operator, operand, offset }] of node.links.entries()) {
        this.expression(operand);
        this.emit({ op: "compare", operator, failed: i < node.links.length - 1 ? end : undefined }, offset);
      }
    } else if (node.kind === "product") {
      for (const { operator, operand, offset } of node.links) {
        this.expression(operand);
        this.emit({ op: "combine", operator }, offset);
      }
    } else {
      // AviSynth adds from the right: `a - b + c` is `a + (-b + c)`, and `a + b ++ c` aligns only b and c.
      for (const { operator, operand, offset } of node.links) {
        this.expression(operand);
        if (operator === "-") this.emit({ op: "negate" }, offset);
      }
      for (const { operator, offset } of node.links.toReversed()) {
        this.emit({ op: "combine", operator: operator === "-" ? "+" : operator }, offset);
      }
    }
    this.place(end);
  }

  private call({ name, args, offset }: Of<Expression, "call">): void {
    const only = args.length === 1 ? args[0]?.value : undefined;
    // Func(name) refers to a function without calling it.
    if (name.toLowerCase() === "func" && only?.kind === "name") {
      this.emit({ op: "wrap", name: only.name, key: only.name.toLowerCase() }, offset);
    } else {
      this.emit({ op: "call", name, argNames: this.args(args), implicitLast: true }, offset);
    }
  }

  private suffix(suffix: Suffix): void {
    const argNames = this.args(suffix.args);
    if (suffix.kind === "invoke") {
      this.emit({ op: "invoke", argNames }, suffix.offset);
    } else {
      const name = suffix.kind === "method" ? suffix.name : "ArrayGet";
      this.emit({ op: "call", name, argNames: [undefined, ...argNames], implicitLast: false }, suffix.offset);
    }
  }

  private args(args: readonly Argument[]): (string | undefined)[] {
    for (const { value } of args) this.expression(value);
    return args.map(({ name }) => name);
  }
}

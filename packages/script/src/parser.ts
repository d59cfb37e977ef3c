import { ScriptError } from "./errors.ts";
import { LIMITS } from "./limits.ts";
import { declaredSlot, type Slot } from "./signature.ts";
import type { Source } from "./source.ts";
import type { Argument, Branch, Expression, FunctionSyntax, Link, Run, Script, Statement, Suffix } from "./syntax.ts";
import { TokenStream } from "./token-stream.ts";

/** Throws a ScriptError for any text that is not a script. */
export function parse(source: Source): Script {
  if (source.text.length > LIMITS.scriptLength) {
    throw new ScriptError(`a script may hold ${LIMITS.scriptLength} characters`, { source, offset: 0 }, [], false);
  }
  return new Parser(source).script();
}

class Parser {
  private readonly tokens: TokenStream;
  private readonly functions: FunctionSyntax[] = [];
  private inLoop = false;

  constructor(private readonly source: Source) {
    this.tokens = new TokenStream(source);
  }

  script(): Script {
    // A definition at the top level has no value, so functions may follow the clip that a script returns.
    const body = this.statements().filter(({ kind }) => kind !== "definition");
    if (this.tokens.at("}")) throw this.tokens.error("this } closes nothing");
    return { source: this.source, body, functions: this.functions };
  }

  private statements(): Statement[] {
    const { tokens } = this;
    const body: Statement[] = [];
    for (tokens.skipNewlines(); tokens.current.kind !== "end" && !tokens.at("}"); tokens.skipNewlines()) {
      body.push(this.statement());
    }
    return body;
  }

  private block(inLoop: boolean = this.inLoop): Statement[] {
    const { tokens } = this;
    tokens.skipNewlines();
    const { offset } = tokens.current;
    tokens.expect("{");
    const outer = this.inLoop;
    this.inLoop = inLoop;
    const body = tokens.nested(() => this.statements());
    this.inLoop = outer;
    if (!tokens.accept("}")) throw tokens.error("this { is never closed", offset);
    return body;
  }

  private statement(): Statement {
    const { tokens } = this;
    const { offset } = tokens.current;
    if (tokens.acceptWord("return")) return { kind: "return", value: this.expression(), offset };
    if (tokens.acceptWord("if")) return this.ifStatement(offset);
    if (tokens.acceptWord("for")) return this.forStatement(offset);
    if (tokens.acceptWord("try")) return this.tryStatement(offset);
    if (tokens.acceptWord("while"))
      return { kind: "while", condition: this.condition(), body: this.block(true), offset };
    for (const kind of ["break", "continue"] as const) {
      if (!tokens.acceptWord(kind)) continue;
      if (!this.inLoop) throw tokens.error(`${kind} stands outside a loop`, offset);
      return { kind, offset };
    }
    const global = tokens.acceptWord("global");
    if (global || tokens.atBinding()) {
      const name = tokens.name("a variable's name");
      tokens.expect("=");
      return { kind: "assign", name, global, value: this.expression(), offset };
    }
    const value = this.expression();
    if (tokens.at("=")) throw tokens.error("only a variable can stand left of =; == compares");
    const isDefinition = value.kind === "function" && value.definition.name !== undefined;
    return isDefinition ? { kind: "definition", offset } : { kind: "expression", value, offset };
  }

  private condition(): Expression {
    this.tokens.expect("(");
    const condition = this.expression();
    this.tokens.expect(")");
    return condition;
  }

  private ifStatement(offset: number): Statement {
    const branches: Branch<Statement[]>[] = [];
    do {
      branches.push({ condition: this.condition(), body: this.block() });
      this.tokens.skipNewlines();
      if (!this.tokens.acceptWord("else")) return { kind: "if", branches, otherwise: [], offset };
    } while (this.tokens.acceptWord("if"));
    return { kind: "if", branches, otherwise: this.block(), offset };
  }

  private forStatement(offset: number): Statement {
    const { tokens } = this;
    tokens.expect("(");
    const name = tokens.name("the loop variable");
    tokens.expect("=");
    const from = this.expression();
    tokens.expect(",");
    const to = this.expression();
    const step: Expression = tokens.accept(",") ? this.expression() : { kind: "literal", value: 1n, offset };
    tokens.expect(")");
    return { kind: "for", name, from, to, step, body: this.block(true), offset };
  }

  private tryStatement(offset: number): Statement {
    const { tokens } = this;
    const body = this.block();
    tokens.skipNewlines();
    if (!tokens.acceptWord("catch")) throw tokens.unexpected("catch");
    tokens.expect("(");
    const name = tokens.name("a variable for the error message");
    tokens.expect(")");
    return { kind: "try", body, name, handler: this.block(), offset };
  }

  private expression(): Expression {
    return this.tokens.nested(() => {
      const branches: Branch<Expression>[] = [];
      let last = this.disjunction();
      const { offset } = last;
      while (this.tokens.accept("?")) {
        branches.push({ condition: last, body: this.expression() });
        this.tokens.expect(":");
        last = this.disjunction();
      }
      return branches.length > 0 ? { kind: "choice", branches, otherwise: last, offset } : last;
    });
  }

  private readonly disjunction = (): Expression => this.run("logic", ["||"], this.conjunction);
  private readonly conjunction = (): Expression => this.run("logic", ["&&"], this.comparison);
  private readonly comparison = (): Expression => this.run("comparison", ["==", "!=", "<", ">", "<=", ">="], this.sum);
  private readonly sum = (): Expression => this.run("sum", ["+", "-", "++"], this.product);
  private readonly product = (): Expression => this.run("product", ["*", "/", "%"], this.unary);

  private run<const Kind, const Operator extends string>(
    kind: Kind,
    operators: readonly Operator[],
    operand: () => Expression,
  ): Expression | (Run<Kind, Operator> & { offset: number }) {
    const { tokens } = this;
    const first = operand();
    const links: Link<Operator>[] = [];
    for (;;) {
      const { offset } = tokens.current;
      const operator = operators.find((symbol) => tokens.accept(symbol) || (symbol === "!=" && tokens.accept("<>")));
      if (!operator) return links.length > 0 ? { kind, first, links, offset: first.offset } : first;
      links.push({ operator, operand: operand(), offset });
    }
  }

  private readonly unary = (): Expression => {
    const { tokens } = this;
    while (tokens.at("+")) tokens.advance();
    const { offset } = tokens.current;
    if (tokens.accept("-")) return { kind: "negate", operand: tokens.nested(this.unary), offset };
    if (tokens.accept("!")) return { kind: "not", operand: tokens.nested(this.unary), offset };
    const first = this.atom();
    const suffixes: Suffix[] = [];
    for (let suffix = this.suffix(); suffix; suffix = this.suffix()) suffixes.push(suffix);
    return suffixes.length > 0 ? { kind: "chain", first, suffixes, offset } : first;
  };

  private suffix(): Suffix | undefined {
    const { tokens } = this;
    if (tokens.accept(".")) {
      const { offset } = tokens.current;
      const name = tokens.name("a function's name after the dot");
      return { kind: "method", name, args: tokens.accept("(") ? this.args() : [], offset };
    }
    const { offset } = tokens.current;
    if (tokens.accept("(")) return { kind: "invoke", args: this.args(), offset };
    if (!tokens.accept("[")) return undefined;
    if (tokens.at("]")) throw tokens.unexpected("an index");
    return { kind: "index", args: tokens.list("]", () => ({ name: undefined, value: this.expression() })), offset };
  }

  private args(): Argument[] {
    const { tokens } = this;
    return tokens.list(")", () => {
      const name = tokens.atBinding() ? tokens.name("an argument's name") : undefined;
      if (name) tokens.advance();
      return { name, value: this.expression() };
    });
  }

  private atom(): Expression {
    const { tokens } = this;
    const token = tokens.current;
    const { offset } = token;
    if (tokens.acceptWord("function")) return { kind: "function", definition: this.definition(offset), offset };
    if (tokens.at("(")) return this.condition();
    if (tokens.accept("[")) return { kind: "array", items: tokens.list("]", () => this.expression()), offset };
    if (token.kind === "number" || token.kind === "string") {
      tokens.advance();
      return { kind: "literal", value: token.kind === "number" ? token.value : token.text, offset };
    }
    const name = tokens.name("a value");
    return tokens.accept("(") ? { kind: "call", name, args: this.args(), offset } : { kind: "name", name, offset };
  }

  private definition(offset: number): FunctionSyntax {
    const { tokens } = this;
    const name = tokens.current.kind === "name" ? tokens.name("a name") : undefined;
    const captures = !name && tokens.accept("[") ? tokens.list("]", () => tokens.name("a variable to capture")) : [];
    let slots: Slot[] = [];
    if (!tokens.at("{")) {
      tokens.expect("(", "( or {");
      slots = tokens.list(")", () => this.slot());
    }
    const misplaced = slots.find((slot, i) => !slot.optional && slots[i - 1]?.optional);
    if (misplaced)
      throw tokens.error(`parameter ${misplaced.name} needs quotes, as it follows an optional one`, offset);
    const definition = { name, captures, slots, body: this.block(false), offset, end: tokens.current.offset };
    if (name) this.functions.push(definition);
    return definition;
  }

  private slot(): Slot {
    const { tokens } = this;
    const { offset } = tokens.current;
    const typed = tokens.current.kind === "name" && ["name", "string"].includes(tokens.peek().kind);
    const type = typed ? tokens.name("a type") : "val";
    const token = tokens.current;
    if (token.kind !== "name" && token.kind !== "string") throw tokens.unexpected("a parameter's name");
    tokens.advance();
    const slot = declaredSlot(type, token.text, token.kind === "string");
    if (slot) return slot;
    throw tokens.error(
      `${type} is no type: use val, bool, int, float, string, clip, func or their _array forms`,
      offset,
    );
  }
}

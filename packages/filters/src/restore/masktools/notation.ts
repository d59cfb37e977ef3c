import type { Filter } from "@framefarm/core";
import { defineFunction, Fault, optional, string } from "@framefarm/script";
import { depthConstants } from "../../expr/depth-scaling.ts";
import { NUMBER } from "../../expr/parser.ts";
import { DEPTH_WORD, SCALE_WORD, STACK_WORD } from "./lut-expression.ts";
import { LUT_WORDS } from "./lut-words.ts";

const MAX_DEPTH = 500;
const MAX_LENGTH = 1_000_000;
const NAMES = new Set(["x", "y", "z", "a", "pi", "sbitdepth", ...depthConstants(8, false, 0).keys()]);
/** From the loosest to the tightest. All other operators, of logic and of bits, are looser still. */
const LEVELS = [["==", "=", "!=", "<=", ">=", "<", ">"], ["+", "-"], ["%"], ["*", "/"], ["^"]];
const TOKEN =
  /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-z_]\w*|@[BF]|(?:<<|>>|[&|@°~])[us](?![a-z])|<<|>>|[<>=!]=|!&|&!|\S/gi;

/** The number of arguments, if the word is written as a function. */
function arityOf(word: string): number | undefined {
  if (word === "clip") return 3;
  if (word === "min" || word === "max") return 2;
  return SCALE_WORD.test(word) || (LUT_WORDS.has(word) && /^[a-z~]/.test(word)) ? 1 : undefined;
}

function levelOf(word: string): number | undefined {
  if (!LUT_WORDS.has(word) || word === "?" || arityOf(word)) return undefined;
  return LEVELS.findIndex((level) => level.includes(word)) + 1;
}

class InfixParser {
  readonly words: string[] = [];
  private readonly tokens: readonly string[];
  private position = 0;
  private depth = 0;

  constructor(text: string) {
    this.tokens = text.match(TOKEN) ?? [];
    this.conditional();
    if (this.position < this.tokens.length) throw this.unexpected("an operator");
  }

  private get next(): string {
    return this.tokens[this.position] ?? "";
  }

  private conditional(): void {
    if (++this.depth > MAX_DEPTH) throw new Fault(`infix must be nested at most ${MAX_DEPTH} deep`);
    this.operations(0);
    if (this.takes("?")) {
      this.conditional();
      this.expect(":");
      this.conditional();
      this.words.push("?");
    }
    this.depth--;
  }

  private operations(loosest: number): void {
    this.operand();
    for (let level = levelOf(this.next); level !== undefined && level >= loosest; level = levelOf(this.next)) {
      const operator = this.next;
      this.position++;
      this.operations(level + 1);
      this.words.push(operator);
    }
  }

  private operand(): void {
    const negative = !this.takes("+") && this.takes("-");
    const word = this.next;
    const arity = STACK_WORD.test(word) ? 1 : arityOf(word);
    if (!arity && word !== "(" && !NAMES.has(word) && !NUMBER.test(word)) throw this.unexpected("a value");
    this.position++;
    if (NUMBER.test(word)) {
      this.words.push(negative ? `-${word}` : word);
      return;
    }
    if (word === "(") this.list(1);
    if (arity) {
      this.expect("(");
      this.list(arity);
    }
    if (word !== "(") this.words.push(word);
    if (negative) this.words.push("-1", "*");
  }

  private list(count: number): void {
    for (let i = 1; i <= count; i++) {
      this.conditional();
      this.expect(i < count ? "," : ")");
    }
  }

  private takes(token: string): boolean {
    if (this.next !== token) return false;
    this.position++;
    return true;
  }

  private expect(token: string): void {
    if (!this.takes(token)) throw this.unexpected(`"${token}"`);
  }

  private unexpected(wanted: string): Fault {
    return new Fault(`infix must have ${wanted} ${this.next ? `in place of "${this.next}"` : "at its end"}`);
  }
}

function toInfix(text: string): string {
  const stack: string[] = [];
  const take = (count: number, word: string): string[] => {
    if (stack.length < count) throw new Fault(`infix has too few values on the stack for "${word}"`);
    return stack.splice(-count);
  };
  for (const word of text.split(/\s+/).filter(Boolean)) {
    const [moves, dup, dupDepth, swapDepth] = STACK_WORD.exec(word) ?? [];
    const arity = arityOf(word);
    if (moves) {
      const [deep = "", ...rest] = take(1 + Number(dup ? dupDepth : swapDepth || 1), word);
      stack.push(...(dup ? [deep, ...rest] : [...rest.slice(-1), ...rest.slice(0, -1)]), deep);
    } else if (arity) {
      stack.push(`${word}(${take(arity, word).join(",")})`);
    } else if (word === "?") {
      const [test, yes, no] = take(3, word);
      stack.push(`((${test}) ? ${yes} : ${no})`);
    } else if (LUT_WORDS.has(word)) {
      stack.push(`(${take(2, word).join(word)})`);
    } else if (NAMES.has(word) || NUMBER.test(word)) {
      stack.push(word);
    } else if (!DEPTH_WORD.test(word)) {
      throw new Fault(`infix must consist of numbers, operators, keywords and x, y, z, a (got "${word}")`);
    }
    if ((stack.at(-1)?.length ?? 0) > MAX_LENGTH)
      throw new Fault(`the result would have over ${MAX_LENGTH} characters`);
  }
  return take(1, "the result").join("");
}

export const notationFunctions: readonly Filter[] = [
  defineFunction({
    name: "mt_polish",
    summary: "Turns an ordinary formula into the reverse Polish notation of mt_lut.",
    params: { infix: optional(string(), "x") },
    run: ({ infix }) => `${new InfixParser(infix).words.join(" ")} `,
  }),
  defineFunction({
    name: "mt_infix",
    summary: "Turns the reverse Polish notation of mt_lut into an ordinary formula.",
    params: { infix: optional(string(), "x") },
    run: ({ infix }) => toInfix(infix),
  }),
];

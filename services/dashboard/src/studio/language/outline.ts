import type { Parameter, Signature } from "./signatures.ts";
import { type Span, type Token, tokenize } from "./tokens.ts";

/** Its span includes the name. */
export interface Argument extends Span {
  readonly name?: string;
  /** Without comments. Empty after `name=`. */
  readonly value: readonly Token[];
}

/** From the name to the closing parenthesis. A name alone may be a call too. */
export interface Call extends Span {
  readonly name: string;
  /** It follows a dot, so its first argument stands before it. */
  readonly method: boolean;
  /** The offset after the opening parenthesis. */
  readonly inside?: number;
  readonly closed: boolean;
  readonly args: readonly Argument[];
  readonly commas: readonly number[];
}

export interface Variable {
  readonly name: string;
  readonly from: number;
  /** Of a function's parameter or a loop's counter. */
  readonly type?: string;
  readonly value: readonly Token[];
}

/** What can be told about a script without running it, valid or not. */
export interface Outline {
  readonly tokens: readonly Token[];
  /** In the order of their names. */
  readonly calls: readonly Call[];
  readonly variables: readonly Variable[];
  readonly functions: readonly Signature[];
}

/** The engine refuses deeper nesting; this keeps the work on such a text linear. */
const DEEPEST = 200;

export function outlineOf(text: string): Outline {
  const tokens = tokenize(text);
  const code = tokens.filter(({ kind }) => kind !== "comment");
  const calls: Call[] = [];
  const variables: Variable[] = [];
  const functions: Signature[] = [];
  let depth = 0;
  for (let i = 0; i < code.length; i++) {
    const [before, token, after] = [code[i - 1], code[i], code[i + 1]];
    if (!token) break;
    depth = token.kind === "newline" ? 0 : Math.max(0, depth + nesting(token));
    if (token.kind !== "name" || depth > DEEPEST) continue;
    if (before?.text.toLowerCase() === "function") {
      const { args, end } = after?.text === "(" ? argumentList(code, i + 1) : { args: [], end: i };
      const parameters = args.map(declaredParameter);
      functions.push({ name: token.text, summary: "Defined in this script.", returns: undefined, parameters });
      variables.push(...parameters.map(({ name, type }) => ({ name, type, from: token.from, value: [] })));
      i = end;
    } else if (after?.text === "=") {
      const { text: name, from } = token;
      if (code[i - 2]?.text.toLowerCase() === "for") variables.push({ name, from, type: "int", value: [] });
      else if (depth === 0) variables.push({ name, from, value: restOfStatement(code, i + 2) });
    } else {
      const head = { name: token.text, from: token.from, method: before?.text === "." };
      if (after?.text === "(") {
        const { args, commas, end } = argumentList(code, i + 1);
        const closed = code[end]?.text === ")";
        const to = (closed ? code[end]?.to : code[end]?.from) ?? text.length;
        calls.push({ ...head, inside: after.to, to, closed, args, commas });
      } else {
        calls.push({ ...head, to: token.to, closed: true, args: [], commas: [] });
      }
    }
  }
  const held = new Set(variables.map(({ name }) => name.toLowerCase()));
  const isCall = (call: Call): boolean =>
    call.method || call.inside !== undefined || !held.has(call.name.toLowerCase());
  return { tokens, calls: calls.filter(isCall), variables, functions };
}

/** Innermost first. */
export function callsAround({ calls }: Outline, position: number): Call[] {
  return calls.filter(({ from, to }) => from <= position && position <= to).reverse();
}

export function nesting({ kind, text }: Token): number {
  if (kind !== "symbol") return 0;
  return "([{".includes(text) ? 1 : ")]}".includes(text) ? -1 : 0;
}

/** `end` is the index of the closing parenthesis, or of the line's end if there is none. */
function argumentList(code: readonly Token[], open: number): { args: Argument[]; commas: number[]; end: number } {
  const args: Argument[] = [];
  const commas: number[] = [];
  let start = open + 1;
  let end = start;
  const finish = (): void => {
    const run = code.slice(start, end);
    const [first, last] = [run[0], run.at(-1)];
    if (!first || !last) return;
    const named = run[1]?.text === "=";
    args.push({ from: first.from, to: last.to, name: named ? first.text : undefined, value: run.slice(named ? 2 : 0) });
  };
  for (let depth = 0, braces = 0, token = code[end]; token; token = code[++end]) {
    depth += nesting(token);
    if (token.text === "{" || token.text === "}") braces += nesting(token);
    if (depth < 0 || (token.kind === "newline" && braces === 0)) break;
    if (depth > 0 || token.text !== ",") continue;
    finish();
    commas.push(token.from);
    start = end + 1;
  }
  finish();
  return { args, commas, end };
}

function restOfStatement(code: readonly Token[], start: number): Token[] {
  let end = start;
  for (let depth = 0, token = code[end]; token && token.kind !== "newline"; token = code[++end]) {
    depth += nesting(token);
    if (depth < 0 || (depth === 0 && code[end + 1]?.text === "=")) break;
  }
  return code.slice(start, end);
}

function declaredParameter({ value }: Argument): Parameter {
  const written = value.at(-1)?.text ?? "";
  const optional = written.startsWith('"');
  const [type = "val", array] = (value.length > 1 ? (value[0]?.text ?? "") : "val").toLowerCase().split("_");
  return { name: written.replaceAll('"', ""), type, optional, named: optional, repeated: array !== undefined };
}

import { ScriptError } from "./errors.ts";
import { Lexer, type Token } from "./lexer.ts";
import { LIMITS } from "./limits.ts";
import type { Source } from "./source.ts";

/** The parser's view of the tokens: the current one, one of look-ahead, and errors that say what stood there. */
export class TokenStream {
  current: Token;
  private following: Token | undefined;
  private depth = 0;
  private readonly lexer: Lexer;

  constructor(private readonly source: Source) {
    this.lexer = new Lexer(source);
    this.current = this.lexer.next();
  }

  advance(): void {
    this.current = this.following ?? this.lexer.next();
    this.following = undefined;
  }

  peek(): Token {
    this.following ??= this.lexer.next();
    return this.following;
  }

  at(symbol: string): boolean {
    return this.current.kind === "symbol" && this.current.text === symbol;
  }

  /** Whether a name and `=` come next. */
  atBinding(): boolean {
    const next = this.current.kind === "name" && this.peek();
    return next && next.kind === "symbol" && next.text === "=";
  }

  accept(symbol: string): boolean {
    const found = this.at(symbol);
    if (found) this.advance();
    return found;
  }

  acceptWord(word: string): boolean {
    const found = this.current.kind === "name" && this.current.text.toLowerCase() === word;
    if (found) this.advance();
    return found;
  }

  expect(symbol: string, wanted: string = symbol): void {
    if (!this.accept(symbol)) throw this.unexpected(wanted);
  }

  name(wanted: string): string {
    const token = this.current;
    if (token.kind !== "name") throw this.unexpected(wanted);
    this.advance();
    return token.text;
  }

  skipNewlines(): void {
    while (this.current.kind === "newline") this.advance();
  }

  /** Items separated by commas, up to and including `close`. */
  list<Item>(close: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.accept(close)) {
      if (items.length > 0) this.expect(",", `, or ${close}`);
      items.push(item());
    }
    return items;
  }

  nested<Result>(parse: () => Result): Result {
    if (++this.depth > LIMITS.nesting) throw this.error(`a script may nest ${LIMITS.nesting} levels deep`);
    const result = parse();
    this.depth--;
    return result;
  }

  unexpected(wanted: string): ScriptError {
    return this.error(`expected ${wanted}, found ${describe(this.current)}`);
  }

  error(message: string, offset: number = this.current.offset): ScriptError {
    return new ScriptError(message, { source: this.source, offset });
  }
}

function describe(token: Token): string {
  switch (token.kind) {
    case "name":
    case "symbol":
      return token.text;
    case "newline":
      return "the end of the line (\\ continues a line)";
    case "end":
      return "the end of the script";
    default:
      return `a ${token.kind}`;
  }
}

import type { PixelFormat } from "@framefarm/core";
import { Fault } from "@framefarm/script";
import type { ExpressionGraph, Term } from "./compiler/expression-graph.ts";
import { depthConstants, rescale, type ScaleInputs, scalesDepth } from "./depth-scaling.ts";
import { OPERATOR_WORDS } from "./operator-words.ts";

export const CLIP_LETTERS = "xyzabcdefghijklmnopqrstuvw";
const NAME = /^[A-Za-z_]\w*$/;
export const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** What the words of one plane's expression refer to. */
export interface PlaneScope {
  readonly graph: ExpressionGraph;
  /** Each clip's format, and the index of the plane that is read. */
  readonly clips: readonly { readonly format: PixelFormat; readonly plane: number }[];
  readonly width: number;
  readonly height: number;
  /** Offsets stay below these. */
  readonly reach: { readonly width: number; readonly height: number };
  readonly chroma: boolean;
  readonly scaleInputs: ScaleInputs;
  /** Nothing may depend on the place or the time. */
  readonly lut: boolean;
  frameValue(name: "frameno" | "time"): Term;
  property(clip: number, name: string): Term;
  scriptVariable(name: string): number | undefined;
}

/** Reads Expr's reverse Polish notation. The result is at the bit depth of the first clip. */
export function parseExpression(text: string, scope: PlaneScope): Term {
  return new Parser(scope).parse(text);
}

class Parser {
  private readonly graph: ExpressionGraph;
  private readonly stack: Term[] = [];
  private readonly variables = new Map<string, Term>();
  /** The depth that the expression is written for. */
  private baseBits = 8;
  private word = "";

  constructor(private readonly scope: PlaneScope) {
    this.graph = scope.graph;
  }

  parse(text: string): Term {
    for (const word of text.trim().split(/\s+/)) {
      this.word = word;
      if (!this.rearrange()) this.stack.push(this.value());
    }
    const [result] = this.stack;
    if (!result || this.stack.length > 1) {
      throw new Fault(`an expression must leave one value on the stack (got ${this.stack.length})`);
    }
    const bits = this.bitsOf(0);
    const scaled = this.rescale(result, this.workingBits(0), bits);
    return this.graph.apply("subtract", scaled, this.chromaShift(bits));
  }

  /** Acts on a word that pushes nothing, if it is one. */
  private rearrange(): boolean {
    const { word, stack } = this;
    if (/^(i8|i1[0246]|f32)$/.test(word)) {
      this.baseBits = Number(word.slice(1));
    } else if (/^swap(0*[1-9]\d*)?$/.test(word)) {
      const depth = Number(word.slice(4) || 1);
      const [other, top] = [this.peek(depth), this.peek(0)];
      stack[stack.length - 1] = other;
      stack[stack.length - 1 - depth] = top;
    } else if (/.[@^]$/.test(word)) {
      const name = word.slice(0, -1);
      if (!NAME.test(name)) throw this.fault("must name a variable with letters, digits and _, and no digit first");
      this.variables.set(name, word.endsWith("^") ? this.pop() : this.peek(0));
    } else {
      return false;
    }
    return true;
  }

  private value(): Term {
    const { word, graph, scope } = this;
    if (NUMBER.test(word)) return graph.constant(Number(word));
    if (/^dup\d*$/.test(word)) return this.peek(Number(word.slice(3)));
    if (/^y?scale[bf]$/.test(word)) return this.scaled(this.pop());
    if (/^[a-z]($|\[)/.test(word)) return this.sample();
    if (/^[a-z]\./.test(word)) {
      if (!NAME.test(word.slice(2))) throw this.fault("must have the name of a frame property after the dot");
      return scope.property(this.clipNamed(word.charAt(0)), word.slice(2));
    }
    const known = OPERATOR_WORDS.get(word)?.(graph, () => this.pop()) ?? this.position();
    if (known) return known;
    const value = this.namedConstant() ?? this.variables.get(word) ?? scope.scriptVariable(word);
    if (value === undefined) throw this.fault("is not a number, a keyword or a variable that holds a number");
    return typeof value === "number" ? graph.constant(value) : value;
  }

  private position(): Term | undefined {
    const { word, graph, scope } = this;
    if (!/^(s[xy]r?|frameno|time)$/.test(word)) return undefined;
    this.refuseInLut();
    if (word === "frameno" || word === "time") return scope.frameValue(word);
    const across = word.startsWith("sx");
    const last = Math.max(1, (across ? scope.width : scope.height) - 1);
    return graph.apply("divide", graph.source({ op: across ? "column" : "row" }), word.endsWith("r") ? last : 1);
  }

  private namedConstant(): number | undefined {
    const { word, scope } = this;
    if (word === "pi") return Math.PI;
    if (word === "width" || word === "height") return scope[word];
    if (word === "sbitdepth") return this.baseBits;
    const [, name = word, letter = "x"] = /^(.+)_([a-z])$/.exec(word) ?? [];
    const at = (clip: number): number | undefined =>
      depthConstants(this.workingBits(clip), scope.chroma, scope.scaleInputs === "floatUV" ? 0.5 : 0).get(name);
    return at(0) === undefined ? undefined : at(this.clipNamed(letter));
  }

  private sample(): Term {
    const { word, graph, scope } = this;
    const match = /^.(?:\[([+-]?\d+),([+-]?\d+)\])?$/.exec(word);
    if (!match) throw this.fault("must have two whole offsets and no spaces, as in x[-1,0]");
    if (word.length > 1) this.refuseInLut();
    const [dx, dy] = [Number(match[1] ?? 0), Number(match[2] ?? 0)];
    const { width, height } = scope.reach;
    if (Math.abs(dx) >= width || Math.abs(dy) >= height) {
      throw this.fault(`may reach at most ${width - 1} columns and ${height - 1} rows away`);
    }
    const input = this.clipNamed(word.charAt(0));
    const bits = this.bitsOf(input);
    // Scripts may keep any 16-bit value in a clip of 10 to 14 bits.
    const peak = bits === 8 ? 255 : undefined;
    const sample = graph.source({ op: "sample", input, plane: scope.clips[input]?.plane ?? 0, dx, dy }, peak);
    return graph.apply("add", this.rescale(sample, bits, this.workingBits(input)), this.chromaShift(bits));
  }

  private scaled(value: Term): Term {
    const { word, graph, baseBits: from } = this;
    const to = this.workingBits(0);
    const chroma = this.scope.chroma && !word.startsWith("y");
    const scaled = rescale(graph, value, { from, to, chroma, full: word.endsWith("f") });
    return graph.apply("add", scaled, chroma && from < 32 ? this.chromaShift(to) : 0);
  }

  private rescale(value: Term, from: number, to: number): Term {
    const { chroma, scaleInputs } = this.scope;
    return rescale(this.graph, value, { from, to, chroma, full: scaleInputs.endsWith("f") });
  }

  private chromaShift(bits: number): number {
    return bits === 32 && this.scope.chroma && this.scope.scaleInputs === "floatUV" ? 0.5 : 0;
  }

  private bitsOf(clip: number): number {
    return this.scope.clips[clip]?.format.bits ?? 8;
  }

  /** The depth at which the expression sees a clip. */
  private workingBits(clip: number): number {
    const bits = this.bitsOf(clip);
    return scalesDepth(this.scope.scaleInputs, bits) ? this.baseBits : bits;
  }

  private clipNamed(letter: string): number {
    const clip = CLIP_LETTERS.indexOf(letter);
    const { length } = this.scope.clips;
    if (clip >= length) throw this.fault(`needs ${clip + 1} clips (got ${length})`);
    return clip;
  }

  private peek(depth: number): Term {
    const term = this.stack[this.stack.length - 1 - depth];
    if (!term) throw this.fault("finds too few values on the stack");
    return term;
  }

  private pop(): Term {
    const top = this.peek(0);
    this.stack.pop();
    return top;
  }

  private refuseInLut(): void {
    if (this.scope.lut) throw this.fault("needs lut=0");
  }

  private fault(problem: string): Fault {
    return new Fault(`"${this.word}" in an expression ${problem}`);
  }
}

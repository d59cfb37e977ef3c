import { type ArgumentsOf, bool, choice, Fault, inert, optional, string } from "@framefarm/script";
import type { Term } from "../../expr/compiler/expression-graph.ts";
import { depthConstants, peakOf, SCALE_INPUTS, scalesDepth } from "../../expr/depth-scaling.ts";
import { NUMBER } from "../../expr/parser.ts";
import { LUT_WORDS } from "./lut-words.ts";
import type { PlaneTerms } from "./plane-terms.ts";

export const expression = optional(string());
export const EXPRESSIONS = { expr: expression, yExpr: expression, uExpr: expression, vExpr: expression };
export const realtime = inert(bool(), "tables are used wherever they are faster");
export const SCALING = { scale_inputs: optional(choice(SCALE_INPUTS), "none"), clamp_float: optional(bool(), false) };
export const clamp_float_UV = optional(bool(), false);

type Scaling = ArgumentsOf<typeof SCALING> & { readonly clamp_float_UV: boolean };
type Texts = Readonly<Record<string, unknown>>;

const LETTERS = ["x", "y", "z", "a"];
export const DEPTH_WORD = /^(clamp_f_)?(?:i(8|1[0246])|f32)$|^(clamp_f)$/;
export const SCALE_WORD = /^(y?scale[bf]|@[BF])$/;
export const STACK_WORD = /^(dup)(\d?)$|^swap([1-9]?)$/;

/** The name and text of the argument that applies to a plane: its own, such as `uExpr` or `uwExpr`, or the general one. */
export function textFor(
  args: Texts,
  position: number,
  kind: "" | "w" = "",
): readonly [name: string, text: string] | undefined {
  for (const name of [`${"yuva".charAt(position)}${kind}Expr`, `${kind}expr`]) {
    const text = args[name];
    if (typeof text === "string" && text.trim()) return [name, text.trim()];
  }
  return undefined;
}

/** An expression in MaskTools's reverse Polish notation, for one plane. */
export class LutExpression {
  private readonly words: readonly string[];
  /** The depth that its numbers are written for, and the one at which it sees samples. */
  private readonly baseBits: number;
  private readonly workingBits: number;
  private readonly floatChroma: boolean;
  /** It sees sample × gain + offset. */
  private readonly gain: number;
  private readonly offset: number;
  private readonly clamps: boolean;

  private constructor(
    private readonly name: string,
    text: string,
    private readonly terms: PlaneTerms,
    private readonly scaling: Scaling,
  ) {
    const words = text.split(/\s+/);
    this.words = words.filter((word) => !DEPTH_WORD.test(word));
    const depths = words.map((word) => DEPTH_WORD.exec(word)).filter((match) => match !== null);
    const last = depths.at(-1);
    this.baseBits = last ? Number(last[2] ?? 32) : 8;
    const clampWord = depths.some((match) => match[1] ?? match[3]);
    const mode = clampWord && scaling.scale_inputs === "none" ? "floatf" : scaling.scale_inputs;
    const { bits } = terms.job.format;
    const working = scalesDepth(mode, bits) ? this.baseBits : bits;
    const full = mode.endsWith("f") || working === 32;
    const span = (depth: number): number => (full || depth === 32 ? peakOf(depth) : 2 ** depth);
    this.workingBits = working;
    this.floatChroma = terms.float && terms.plane.chroma;
    this.gain = span(working) / span(bits);
    this.offset = !this.floatChroma ? 0 : working < 32 ? 2 ** (working - 1) : mode === "floatUV" ? 0.5 : 0;
    this.clamps = terms.float && (scaling.clamp_float || clampWord);
  }

  /** The expression that `args` give for the plane, if any. */
  static of(terms: PlaneTerms, args: Scaling & Texts, kind: "" | "w" = ""): LutExpression | undefined {
    const found = textFor(args, terms.plane.position, kind);
    return found && new LutExpression(...found, terms, args);
  }

  /** Its result as a sample value, not yet rounded, for these samples as x, y, z and a. */
  ofSamples(...samples: readonly Term[]): Term {
    const { graph } = this.terms;
    return this.ofNumbers(
      ...samples.map((sample) => graph.apply("add", graph.apply("multiply", sample, this.gain), this.offset)),
    );
  }

  /** The same for variables that are not to be scaled. */
  ofNumbers(...variables: readonly Term[]): Term {
    const { graph } = this.terms;
    const value = graph.apply("divide", graph.apply("subtract", this.unscaled(...variables), this.offset), this.gain);
    const low = this.floatChroma && !this.scaling.clamp_float_UV ? -0.5 : 0;
    return this.clamps ? graph.apply("min", graph.apply("max", value, low), low + 1) : value;
  }

  /** What the words leave on top of the stack. */
  unscaled(...variables: readonly Term[]): Term {
    const stack: Term[] = [];
    const fromTop = (depth: number, word: string): Term => {
      const term = stack.at(-1 - depth);
      if (!term) throw new Fault(`${this.name} has too few values on the stack for "${word}"`);
      return term;
    };
    for (const word of this.words) {
      const pop = (): Term => {
        const top = fromTop(0, word);
        stack.pop();
        return top;
      };
      const [moves, dup, dupDepth, swapDepth] = STACK_WORD.exec(word) ?? [];
      if (dup) {
        stack.push(fromTop(Number(dupDepth), word));
      } else if (moves) {
        const depth = Number(swapDepth || 1);
        const other = fromTop(depth, word);
        stack[stack.length - 1 - depth] = fromTop(0, word);
        stack[stack.length - 1] = other;
      } else {
        const operator = LUT_WORDS.get(word);
        stack.push(
          operator?.(this.terms.graph, pop) ??
            (SCALE_WORD.test(word) ? this.scaled(pop(), word) : this.operand(word, variables)),
        );
      }
    }
    return fromTop(0, "the result");
  }

  private operand(word: string, variables: readonly Term[]): Term {
    const { workingBits, floatChroma, offset } = this;
    const variable = variables[LETTERS.indexOf(word)];
    if (variable) return variable;
    const value = NUMBER.test(word)
      ? Number(word)
      : word === "pi"
        ? Math.PI
        : word === "sbitdepth"
          ? this.baseBits
          : depthConstants(workingBits, floatChroma, offset).get(word);
    if (value !== undefined) return this.terms.graph.constant(value);
    const letters = LETTERS.slice(0, variables.length).join(", ");
    throw new Fault(`${this.name} must consist of numbers, operators, keywords and ${letters} (got "${word}")`);
  }

  private scaled(value: Term, word: string): Term {
    const { baseBits: from, workingBits: to } = this;
    const { graph } = this.terms;
    if (from === to) return value;
    const stretches = /f$/i.test(word) || from === 32 || to === 32;
    const chroma = this.floatChroma && !word.startsWith("y");
    const centred = graph.apply("subtract", value, chroma ? 2 ** (from - 1) : 0);
    const scaled = graph.apply("multiply", centred, stretches ? peakOf(to) / peakOf(from) : 2 ** (to - from));
    return graph.apply("add", scaled, chroma ? this.offset : 0);
  }
}

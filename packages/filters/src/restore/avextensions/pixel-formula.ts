import { type Operation, operation, type PlaneName, type Video } from "@framefarm/core";
import { compilePlane } from "../../expr/compiler/code-generator.ts";
import { ExpressionGraph, type Term } from "../../expr/compiler/expression-graph.ts";
import { FrameInputs } from "../../expr/frame-inputs.ts";

export type Operand = Term | number;

const PLANE_ORDER: readonly PlaneName[] = ["G", "B", "R", "A"];

/** Arithmetic on the pixels of 8-bit RGB tracks, for the evaluate kernel. The first track shapes the result. */
export class PixelFormula extends ExpressionGraph {
  readonly inputs: FrameInputs;

  constructor(private readonly videos: readonly [Video, ...Video[]]) {
    super();
    this.inputs = new FrameInputs(this, videos);
  }

  /** From 0 to 255. A track without alpha is opaque. */
  sample(input: number, name: PlaneName, dx: number = 0, dy: number = 0): Term {
    if (name === "A" && this.videos[input]?.format.alpha === false) return this.constant(255);
    return this.source({ op: "sample", input, plane: PLANE_ORDER.indexOf(name), dx, dy });
  }

  plus(first: Operand, ...others: readonly Operand[]): Term {
    return others.reduce<Term>((sum, term) => this.apply("add", sum, term), this.apply("add", first, 0));
  }

  minus(a: Operand, b: Operand): Term {
    return this.apply("subtract", a, b);
  }

  /** For finite operands. */
  times(a: Operand, b: Operand): Term {
    const zero = [a, b].some((factor) => factor === 0 || (typeof factor !== "number" && factor === this.constant(0)));
    return zero ? this.constant(0) : this.apply("multiply", a, b);
  }

  over(a: Operand, b: Operand): Term {
    return this.apply("divide", a, b);
  }

  /** `from` at a share of 0, and `to` at 1. */
  mix(from: Operand, to: Operand, share: Operand): Term {
    return this.plus(this.times(from, this.minus(1, share)), this.times(to, share));
  }

  withinUnit(value: Operand): Term {
    return this.apply("min", this.apply("max", value, 0), 1);
  }

  /** Makes each plane of its formula, rounded and clamped to 0…255. */
  operation(formulaOf: (plane: PlaneName) => Term): Operation {
    const [first] = this.videos;
    const formats = this.videos.map(({ format }) => format);
    const roots = first.format.planes.map(({ name }) => formulaOf(name));
    return operation("evaluate", () => ({ planes: roots.map((root) => compilePlane(root, first, formats)) }));
  }

  video(formulaOf: (plane: PlaneName) => Term): Video {
    const [first] = this.videos;
    const roots = first.format.planes.map(({ name }) => formulaOf(name));
    const plan = this.inputs.planner(this.operation(formulaOf), roots);
    return first.with({ frame: (n) => ({ picture: plan(n).picture, props: first.frame(n).props }) });
  }
}

import { type Frame, NO_PROPS, type Operation, operation, Picture, type Video } from "@framefarm/core";
import { type ExpressionGraph, type Term, termsUnder } from "./compiler/expression-graph.ts";

/** Stands in for a clip that no expression reads, so that its frames are never made. */
const UNREAD = operation("constant", () => ({ planes: [] }));

interface FrameValue {
  readonly index: number;
  readonly clip: number | undefined;
  readonly at: (n: number) => number;
}

/** Gathers what the evaluate kernel needs for a frame: pictures, and the numbers that change from frame to frame. */
export class FrameInputs {
  private readonly values = new Map<string, FrameValue>();

  constructor(
    private readonly graph: ExpressionGraph,
    private readonly videos: readonly Video[],
  ) {}

  /** A term for the number `at(n)`, which is taken from `clip`, if from any. Equal keys mean equal numbers. */
  value(key: string, at: (n: number) => number, clip?: number): Term {
    const value = this.values.get(key) ?? { index: this.values.size, clip, at };
    this.values.set(key, value);
    return this.graph.source({ op: "frameValue", index: value.index });
  }

  /** Frames of `evaluation`, which computes `roots`. They have the properties of the first clip that is read. */
  planner(evaluation: Operation, roots: readonly Term[]): (n: number) => Frame {
    const values = [...this.values.values()];
    const sampled = new Set(roots.flatMap(termsUnder).map((term) => (term.op === "sample" ? term.input : undefined)));
    const leading = this.videos.find((_, i) => sampled.has(i) || values.some(({ clip }) => clip === i));
    return (n) => {
      const inputs = this.videos.map((video, i) => (sampled.has(i) ? video.frame(n).picture : new Picture(UNREAD)));
      if (values.length > 0) {
        const samples = Float32Array.from(values, ({ at }) => at(n));
        const planes = [{ width: samples.length, height: 1, sampleBytes: 4, samples }];
        inputs.push(new Picture(operation("constant", () => ({ planes }))));
      }
      return { picture: new Picture(evaluation, inputs), props: leading?.frame(n).props ?? NO_PROPS };
    };
  }
}

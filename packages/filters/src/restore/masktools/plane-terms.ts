import { type Operation, operation } from "@framefarm/core";
import { compilePlane } from "../../expr/compiler/code-generator.ts";
import { ExpressionGraph, type Term } from "../../expr/compiler/expression-graph.ts";
import type { JobPlane, MaskJob } from "./mask-job.ts";
import type { Offset } from "./shapes.ts";

/** Builds the value of a plane's sample from those of a job's clips. */
export class PlaneTerms {
  readonly graph = new ExpressionGraph();
  readonly float: boolean;

  constructor(
    readonly job: MaskJob,
    readonly plane: JobPlane,
  ) {
    this.float = job.format.bits === 32;
  }

  sample(input: number, [dx, dy]: Offset = [0, 0]): Term {
    return this.graph.source(
      { op: "sample", input, plane: this.plane.index, dx, dy },
      this.float ? undefined : this.job.format.peak,
    );
  }

  /** `value` as a sample would hold it. */
  stored(value: Term): Term {
    const { graph } = this;
    const { peak } = this.job.format;
    if (this.float) return value;
    const rounded = value.whole ? value : graph.apply("floor", graph.apply("add", value, 0.5));
    const { low = -1, high = Infinity } = rounded.whole ?? {};
    const raised = low < 0 ? graph.apply("max", rounded, 0) : rounded;
    return high > peak ? graph.apply("min", raised, peak) : raised;
  }

  fold(op: "add" | "min" | "max", terms: readonly Term[]): Term {
    return terms.reduce((result, term) => this.graph.apply(op, result, term));
  }
}

/** Computes each processed plane as `value` says. Where that gives nothing, the first clip's plane stays. */
export function evaluation(job: MaskJob, value: (terms: PlaneTerms) => Term | undefined): Operation {
  const { planes: roots } = job.perPlane((plane) => value(new PlaneTerms(job, plane)));
  const formats = job.videos.map(({ format }) => format);
  return operation("evaluate", () => ({
    planes: job.planes.map(({ index, width, height }) => {
      const root = roots[index];
      return root
        ? compilePlane(root, { width, height, format: job.format }, formats)
        : { copyOf: { input: 0, plane: index } };
    }),
  }));
}

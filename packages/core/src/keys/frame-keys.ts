import { hash } from "node:crypto";
import { Fault } from "@framefarm/script";
import type { Operation, Picture } from "../frame.ts";
import { digestOf } from "./digest.ts";
import { type Effort, effortOf, type Size } from "./kernel-costs.ts";
import { type FilePlaces, portableParams } from "./portable-params.ts";

/** A picture without inputs: a frame of a source, or something drawn. */
export interface Origin {
  /** The key of its operation. */
  readonly source: string;
  readonly frame: number;
  /** It comes from a file. */
  readonly footage: boolean;
}

/** What is known of a picture without computing it. */
export interface Outline {
  /** In hexadecimal. Pictures with equal keys have equal pixels, given the same build. */
  readonly key: string;
  readonly size: Size;
  /** The leaf of its graph that it mainly shows. */
  readonly origin: Origin;
}

const NO_SIZE: Size = { width: 0, height: 0 };

/** Outlines the pictures of one script. What it learns stays with each picture and operation, and goes with them. */
export class FrameKeys {
  /** Of all pictures so far, each counted once: pixels, weighted by their kernels. */
  cost = 0;
  private readonly operations = new WeakMap<Operation, Effort & { readonly key: string }>();

  constructor(private readonly places: FilePlaces) {}

  outline(root: Picture): Outline {
    // Not recursive, as scripts chain thousands of filters.
    const open = [root];
    while (root.outline === undefined) {
      const picture = open.at(-1) ?? root;
      const inputs: Outline[] = [];
      for (const input of picture.inputs) {
        if (input.outline) inputs.push(input.outline);
        else open.push(input);
      }
      if (inputs.length < picture.inputs.length) continue;
      open.pop();
      picture.outline ??= this.outlineFrom(picture, inputs);
    }
    return root.outline;
  }

  private outlineFrom({ operation, argument, history }: Picture, inputs: readonly Outline[]): Outline {
    if (history) throw new Fault("a filter whose frames depend on earlier ones must set host.runTime.used");
    const known = this.describe(operation);
    const size = known.size(inputs[0]?.size ?? NO_SIZE);
    this.cost += known.weight * size.width * size.height;
    let text = `${known.key} ${argument}`;
    for (const { key } of inputs) text += ` ${key}`;
    const footage = operation.kernel === "decodeVideo" || operation.kernel === "readImage";
    const origin = mainOrigin(inputs) ?? { source: known.key, frame: argument, footage };
    return { key: hash("sha256", text), size, origin };
  }

  private describe(operation: Operation): Effort & { readonly key: string } {
    let known = this.operations.get(operation);
    if (!known) {
      const [{ kernel }, params] = [operation, operation.params()];
      const { size, weight } = effortOf(kernel, params);
      known = { size, weight, key: digestOf([kernel, portableParams(kernel, params, this.places)]) };
      this.operations.set(operation, known);
    }
    return known;
  }
}

/** The first footage, else the first input's. Of several frames of it, as a temporal filter reads, the middle one. */
function mainOrigin(inputs: readonly Outline[]): Origin | undefined {
  if (inputs.length < 2) return inputs[0]?.origin;
  const origins = inputs.map(({ origin }) => origin);
  const main = origins.find(({ footage }) => footage) ?? origins[0];
  const alike = origins.filter(({ source }) => source === main?.source).sort((a, b) => a.frame - b.frame);
  return alike[(alike.length - 1) >> 1];
}

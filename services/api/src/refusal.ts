import type { Problem } from "@framefarm/contracts";

/** A request that will not be carried out, and why. It reaches the client as a problem document. */
export class Refusal extends Error {
  override readonly name = "Refusal";

  constructor(
    readonly statusCode: number,
    message: string,
    readonly location?: Problem["location"],
  ) {
    super(message);
  }
}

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

/** The same request will be taken after a wait, which the client is told as Retry-After. */
export class TooSoon extends Refusal {
  readonly seconds: number;

  constructor(message: string, milliseconds: number = 0, statusCode: number = 429) {
    super(statusCode, message);
    this.seconds = Math.max(1, Math.ceil(milliseconds / 1000));
  }
}

/** No worker can do it now. */
export class Unavailable extends TooSoon {
  constructor(message: string, milliseconds: number) {
    super(message, milliseconds, 503);
  }
}

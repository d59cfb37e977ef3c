import { TooSoon } from "./refusal.ts";

/** How much of something each caller may hold at one time. */
export class Allowance {
  private readonly held = new Map<string, number>();

  constructor(
    private readonly most: number,
    private readonly refusal: string,
  ) {}

  /** Returns what gives it back, which is to be called once. */
  take(callerId: string, amount: number = 1): () => void {
    const total = (this.held.get(callerId) ?? 0) + amount;
    if (total > this.most) throw new TooSoon(this.refusal);
    this.held.set(callerId, total);
    return () => {
      const left = (this.held.get(callerId) ?? 0) - amount;
      if (left > 0) this.held.set(callerId, left);
      else this.held.delete(callerId);
    };
  }
}

/** The generator of Microsoft's C library, so that Rand gives the numbers that it gives on a Windows desktop. */
export class Random {
  /** The results of `next` are below this. */
  static readonly RANGE = 32_768;

  constructor(public state: number = 1) {}

  next(): number {
    this.state = (Math.imul(this.state, 214_013) + 2_531_011) >>> 0;
    return (this.state >>> 16) % Random.RANGE;
  }
}

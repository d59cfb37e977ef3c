import ipaddr from "ipaddr.js";
import { LRUCache } from "lru-cache";
import { RateLimiterMemory } from "rate-limiter-flexible";
import { Refusal, TooSoon } from "./refusal.ts";
import { type Caller, hashOf, type Tokens } from "./tokens.ts";

const WINDOW_SECONDS = 60;
const MOST_REGULARS = 100_000;

/** One IPv6 customer has a whole /64. */
function networkOf(address: string): string {
  if (!ipaddr.isValid(address)) return address;
  return ipaddr.process(address).toByteArray().slice(0, 8).join(".");
}

/**
 * Identifies callers on both ports, and limits how fast an address may try wrong tokens. Many users may share an
 * address, so a stale token that is sent again and again is one guess, and tokens that have worked there go on working.
 */
export class Gate {
  /** By address, the different wrong tokens. */
  private readonly guesses: RateLimiterMemory;
  /** By address and wrong token, its uses. */
  private readonly repeats: RateLimiterMemory;
  private readonly regulars = new LRUCache<string, true>({ max: MOST_REGULARS });

  constructor(
    private readonly tokens: Pick<Tokens, "identify">,
    private readonly mostFailures: number,
  ) {
    this.guesses = new RateLimiterMemory({ points: mostFailures, duration: WINDOW_SECONDS });
    this.repeats = new RateLimiterMemory({ points: mostFailures, duration: WINDOW_SECONDS });
  }

  /** The credential is an Authorization header, unless `identify` reads another kind. */
  async enter(
    address: string,
    credential: string | undefined,
    identify: () => Promise<Caller | undefined> = () => this.tokens.identify(credential),
  ): Promise<Caller> {
    const network = networkOf(address);
    const pair = `${network} ${hashOf(credential ?? "")}`;
    if (!this.regulars.get(pair)) {
      for (const used of [await this.guesses.get(network), await this.repeats.get(pair)]) {
        if (used && used.remainingPoints === 0 && used.msBeforeNext > 0)
          throw new TooSoon(`an address may send ${this.mostFailures} wrong tokens a minute`, used.msBeforeNext);
      }
    }
    const caller = await identify();
    if (caller) {
      this.regulars.set(pair, true);
      return caller;
    }
    this.regulars.delete(pair);
    if ((await this.repeats.penalty(pair)).isFirstInDuration) await this.guesses.penalty(network);
    throw new Refusal(401, "send a valid token as Authorization: Bearer TOKEN");
  }
}

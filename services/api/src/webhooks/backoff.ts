import type { Answer } from "./post.ts";

const [MINUTE, HOUR] = [60, 3600];
/** In seconds, after each try that fails. They add up to about a day. */
const WAITS = [5, 30, 2 * MINUTE, 10 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 4 * HOUR, 8 * HOUR, 8 * HOUR];
/** Either way, so that deliveries that failed together do not come back together. */
const JITTER = 0.1;
const LONGEST_RETRY_AFTER = HOUR;
const GONE = 410;

/** The seconds until the next try, or undefined if there is none. `chance` is from 0 to 1. */
export function waitAfter(tries: number, { status, retryAfter = "" }: Answer, chance: number): number | undefined {
  const wait = WAITS[tries - 1];
  if (wait === undefined || status === GONE) return undefined;
  const asked = /^\d+$/.test(retryAfter) ? Number(retryAfter) : (Date.parse(retryAfter) - Date.now()) / 1000 || 0;
  return Math.round(Math.max(wait * (1 + JITTER * (2 * chance - 1)), Math.min(asked, LONGEST_RETRY_AFTER)));
}

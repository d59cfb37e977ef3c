import type { Logger } from "@framefarm/contracts";

/** What the API stands on, by name; each throws unless it can be reached. */
export type Checks = Readonly<Record<string, () => Promise<unknown>>>;

/** Says which does not answer, if any. */
export async function firstFailing(checks: Checks, log: Logger): Promise<string | undefined> {
  for (const [name, check] of Object.entries(checks)) {
    try {
      await check();
    } catch (err) {
      log.warn({ err }, `the ${name} does not answer`);
      return `the ${name} does not answer`;
    }
  }
  return undefined;
}

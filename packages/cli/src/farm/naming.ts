import { Job } from "@framefarm/contracts/jobs";
import { UsageError } from "../exit.ts";
import { oneLine } from "../terminal/printing.ts";
import type { FarmClient } from "./farm-client.ts";

const MATCHES_NAMED = 5;
/** The farm takes a shorter text for a part of a name, so all jobs must then be gone through. */
const SHORTEST_SEARCHED_ID = 6;

/** Should two ids ever share this much, `byPrefix` shows them whole. */
export const shortId = (id: string): string => id.slice(0, 8);

/** The one item whose id starts with `prefix`. `lister` is the command that lists them. */
export function byPrefix<Item extends { readonly id: string; readonly name?: string }>(
  items: readonly Item[],
  prefix: string,
  noun: string,
  lister: string,
): Item {
  // As from a shell variable that is not set.
  if (prefix === "") throw new UsageError(`the ${noun}'s id is empty`);
  const matches = items.filter(({ id }) => id.startsWith(prefix.toLowerCase()));
  const [only] = matches;
  if (!only)
    throw new Error(`there is no ${noun} whose id starts with "${prefix}"; \`framefarm ${lister}\` lists them`);
  if (matches.length === 1) return only;
  const lines = matches.slice(0, MATCHES_NAMED).map(({ id, name = "" }) => oneLine(`  ${id}  ${name}`).trimEnd());
  if (matches.length > MATCHES_NAMED) lines.push("  …");
  throw new UsageError(`"${prefix}" is the start of several ${noun}s' ids; give more of one:\n${lines.join("\n")}`);
}

export async function findJob(client: FarmClient, prefix: string): Promise<Job> {
  const text = prefix.toLowerCase();
  if (Job.shape.id.safeParse(text).success) return client.job(text);
  const matches: Job[] = [];
  const query = { text: text.length >= SHORTEST_SEARCHED_ID ? text : undefined, limit: Infinity };
  for await (const job of /^[\da-f-]{1,36}$/.test(text) ? client.jobs(query) : [])
    if (job.id.startsWith(text) && matches.push(job) > MATCHES_NAMED) break;
  return byPrefix(matches, prefix, "job", "jobs");
}

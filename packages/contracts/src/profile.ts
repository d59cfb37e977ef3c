import { z } from "zod";

/** How many rows a report and a job may have, and how long a name in one may be. */
export const PROFILE_LIMITS = { reportRows: 100, jobRows: 500, name: 255 } as const;

const Name = z.string().max(PROFILE_LIMITS.name);
const Line = z.int32().min(1).nullable();

export const ProfileRow = z.object({
  kind: z
    .enum(["filter", "encoder", "planning", "sound", "threads", "rest"])
    .describe("Only a filter has a file and lines. `rest` stands for the filters that were too small for a row."),
  file: Name.nullable().describe("The script or import that holds the call."),
  line: Line.describe("In that file, counted from 1."),
  scriptLine: Line.describe("The line of the main script that led to the call, through any functions and imports."),
  filter: Name.describe("The filter's name, or a label for the other kinds."),
  seconds: z.number().min(0).describe("CPU time, over all threads."),
});
export type ProfileRow = z.infer<typeof ProfileRow>;

export const ProfileReport = z
  .array(ProfileRow.extend({ seconds: z.number().min(0).max(1e9) }))
  .max(PROFILE_LIMITS.reportRows);

const REST = { kind: "rest", file: null, line: null, scriptLine: null, filter: "other filters" } as const;

/** Adds up the rows that name the same call, largest first. Beyond `most` rows, the smallest filters share one. */
export function sumProfile(rows: readonly ProfileRow[], most: number): ProfileRow[] {
  const sums = new Map<string, ProfileRow>();
  for (const row of rows) {
    const { kind, file, line, scriptLine, filter, seconds } = row;
    const key = kind === "filter" ? JSON.stringify([file, line, scriptLine, filter]) : kind;
    const sum = sums.get(key);
    if (sum) sum.seconds += seconds;
    else sums.set(key, { ...row });
  }
  const sorted = [...sums.values()].sort((a, b) => b.seconds - a.seconds);
  if (sorted.length <= most) return sorted;
  const filters = sorted.filter(({ kind }) => kind === "filter");
  const room = Math.max(0, most - (sorted.length - filters.length) - (sums.has("rest") ? 0 : 1));
  const small = new Set(filters.slice(room));
  const folded = sorted.map((row) => (small.has(row) ? { ...REST, seconds: row.seconds } : row));
  return sumProfile(folded, Number.POSITIVE_INFINITY);
}

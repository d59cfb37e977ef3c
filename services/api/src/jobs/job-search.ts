import type { Prisma } from "../database.ts";

/** Fewer would find jobs by chance when a number is meant as a part of a name. */
const LEAST_ID_CHARACTERS = 6;
const LOWEST_ID = "00000000-0000-0000-0000-000000000000";
const HIGHEST_ID = "ffffffff-ffff-ffff-ffff-ffffffffffff";

/** The jobs whose name holds the text, or whose id starts with it. */
export function matching(search: string = ""): Prisma.JobWhereInput {
  const text = search.trim();
  if (text === "") return {};
  // Prisma passes the text into a LIKE pattern as it is.
  const byName = { name: { contains: text.replace(/[\\%_]/g, "\\$&"), mode: "insensitive" } } as const;
  const completed = (id: string): string => text.toLowerCase() + id.slice(text.length);
  const startsId = text.length >= LEAST_ID_CHARACTERS && completed(LOWEST_ID).replace(/[\da-f]/g, "0") === LOWEST_ID;
  return startsId ? { OR: [byName, { id: { gte: completed(LOWEST_ID), lte: completed(HIGHEST_ID) } }] } : byName;
}

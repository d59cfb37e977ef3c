import { Prisma } from "../database.ts";

/** Fewer would find jobs by chance when a number is meant as a part of a name. */
const LEAST_ID_CHARACTERS = 6;
const LOWEST_ID = "00000000-0000-0000-0000-000000000000";
const HIGHEST_ID = "ffffffff-ffff-ffff-ffff-ffffffffffff";

/**
 * A regular expression for the very text in any case, with every character given by its number. ILIKE would fold only
 * ASCII in a database without a locale, as the embedded one is.
 */
function patternOf(text: string): string {
  const anyCase = (character: string): string =>
    [...new Set([character, character.toLowerCase(), character.toUpperCase()])]
      .filter((form) => [...form].length === 1)
      .map((form) => `\\U${form.codePointAt(0)?.toString(16).padStart(8, "0")}`)
      .join("");
  return Array.from(text, (character) => `[${anyCase(character)}]`).join("");
}

/** A condition on a row of "Job": its name holds the text, or its id starts with it. */
export function matching(search: string = ""): Prisma.Sql {
  const text = search.trim();
  if (text === "") return Prisma.sql`true`;
  const byName = Prisma.sql`"name" ~ ${patternOf(text)}`;
  const completed = (id: string): string => text.toLowerCase() + id.slice(text.length);
  const startsId = text.length >= LEAST_ID_CHARACTERS && completed(LOWEST_ID).replace(/[\da-f]/g, "0") === LOWEST_ID;
  if (!startsId) return byName;
  return Prisma.sql`(${byName} OR "id" BETWEEN ${completed(LOWEST_ID)}::uuid AND ${completed(HIGHEST_ID)}::uuid)`;
}

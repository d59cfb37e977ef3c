import { z } from "zod";

/** A setting whose entries have commas between them. Spaces around an entry do not count. */
export function commaList<Entry>(entry: z.ZodType<Entry, string>): z.ZodType<Entry[], string> {
  return z
    .string()
    .transform((text) => text.split(",").map((part) => part.trim()))
    .pipe(z.array(entry));
}

import { createRequire } from "node:module";

export const LANGUAGES =
  "en-us en-gb af bg ca cs cy da de el es et eu fi fr ga gl hr hu hy id is it ka la lt lv nb nl nn pl pt ro ru sk sl sv tr uk".split(
    " ",
  );

export const SOFT_HYPHEN = "\u00ad";

/** Gives the word with a soft hyphen wherever it may be broken. */
export type Hyphenator = (word: string) => string;

/** Longer strings are no words, and the search for patterns is slow on them. */
const LONGEST_WORD = 64;

/** Liang's method, with TeX's patterns. A word that has soft hyphens already keeps just those. */
export function hyphenatorFor(language: string): Hyphenator {
  const patterns: { hyphenateSync(text: string, options: { html: boolean }): string } = createRequire(import.meta.url)(
    `hyphen/${language}`,
  );
  const hyphenate = (letters: string): string =>
    letters.length > LONGEST_WORD ? letters : patterns.hyphenateSync(letters, { html: false });
  return (word) => (word.includes(SOFT_HYPHEN) ? word : word.replace(/[\p{L}\p{M}]{5,}/gu, hyphenate));
}

// Scripts count characters. JavaScript counts UTF-16 units, of which a character may take two.

const SURROGATE = /[\ud800-\udfff]/;

const unitsAt = (text: string, offset: number): number => ((text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1);

export function characterCount(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let offset = 0; offset < text.length; offset += unitsAt(text, offset)) count++;
  return count;
}

/** Up to `count` characters, from the one numbered `first` on, counted from 0. */
export function sliceCharacters(text: string, first: number, count: number = Infinity): string {
  if (!SURROGATE.test(text)) return text.slice(first, first + count);
  const advance = (from: number, characters: number): number => {
    let offset = from;
    for (let i = 0; i < characters && offset < text.length; i++) offset += unitsAt(text, offset);
    return offset;
  };
  const start = advance(0, first);
  return text.slice(start, advance(start, count));
}

/** The difference between the first characters that differ, as glibc's strcmp gives it. */
export function compareCharacters(a: string, b: string): number {
  let offset = 0;
  while (offset < a.length && a.codePointAt(offset) === b.codePointAt(offset)) offset++;
  return (a.codePointAt(offset) ?? 0) - (b.codePointAt(offset) ?? 0);
}

/** Beyond this length, the time that `indexOf` takes can grow with the product of both lengths. */
const SHORT_PATTERN = 250;

/** The offsets at which the non-empty `pattern` occurs, without overlaps. Long ones are found by Knuth-Morris-Pratt. */
export function* occurrences(text: string, pattern: string): Generator<number, undefined> {
  if (pattern.length <= SHORT_PATTERN) {
    for (let at = text.indexOf(pattern); at >= 0; at = text.indexOf(pattern, at + pattern.length)) yield at;
    return;
  }
  const borders = new Uint32Array(pattern.length);
  const extend = (matched: number, unit: number): number => {
    let length = matched;
    while (length > 0 && pattern.charCodeAt(length) !== unit) length = borders[length - 1] ?? 0;
    return pattern.charCodeAt(length) === unit ? length + 1 : 0;
  };
  for (let i = 1; i < pattern.length; i++) borders[i] = extend(borders[i - 1] ?? 0, pattern.charCodeAt(i));
  for (let i = 0, matched = 0; i < text.length; i++) {
    matched = extend(matched, text.charCodeAt(i));
    if (matched < pattern.length) continue;
    yield i + 1 - matched;
    matched = 0;
  }
}

import { distance } from "fastest-levenshtein";

const LONGEST_NAME = 64;

/** A sentence, with a leading space, that offers the known name nearest to `name`; empty if none is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  if (name.length > LONGEST_NAME) return "";
  let nearest: string | undefined;
  let allowed = Math.min(3, Math.floor(name.length / 2));
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) > allowed) continue;
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits === 0 || edits > allowed) continue;
    nearest = candidate;
    allowed = edits - 1;
  }
  return nearest === undefined ? "" : ` Did you mean '${nearest}'?`;
}

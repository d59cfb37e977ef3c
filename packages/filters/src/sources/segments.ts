import type { Clip, FilterCall } from "@framefarm/core";
import { Fault, place } from "@framefarm/script";
import { splice } from "../timeline/splice.ts";

const SEGMENTS = 100;

type Opener = (name: string) => Clip;

function appended(whole: Clip | undefined, part: Clip, name: string): Clip {
  try {
    return whole ? splice(whole, part, false) : part;
  } catch (error) {
    throw error instanceof Fault ? new Fault(`"${name}" cannot follow the files before it: ${error.message}`) : error;
  }
}

/** The files one after another, as with `+`. */
export function joinedFiles(names: readonly string[], open: Opener): Clip {
  const whole = names.reduce<Clip | undefined>((whole, name) => appended(whole, open(name), name), undefined);
  if (!whole) throw new Fault("needs the name of a file");
  return whole;
}

/** For each base.ext, those of base.00.ext to base.99.ext that exist. As in AviSynth, one that does not fit is left out. */
export function joinedSegments(bases: readonly string[], open: Opener, { host, folder, at }: FilterCall): Clip {
  const names = bases.flatMap((base) =>
    Array.from({ length: SEGMENTS }, (_, i) => base.replace(/(\.[^./\\]*)?$/, `.${String(i).padStart(2, "0")}$&`)),
  );
  let whole: Clip | undefined;
  const problems: string[] = [];
  for (const name of names.filter((name) => host.files.find(name, folder))) {
    try {
      whole = appended(whole, open(name), name);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      problems.push(error.message);
    }
  }
  if (!whole) throw new Fault(problems[0] ?? `there is no file from "${names[0]}" to "${names.at(-1)}"`);
  for (const problem of problems) host.warn(`${place(at)}: a segment was left out: ${problem}`);
  return whole;
}

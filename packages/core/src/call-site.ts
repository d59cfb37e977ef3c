import type { BuiltinCall, Position } from "@framefarm/script";

/** The call of a filter, to which the time of its pictures is charged. It has no effect on pixels or keys. */
export interface CallSite {
  readonly filter: string;
  /** In a file. For evaluated text, this is the call that evaluates it. */
  readonly at: Position;
  /** The call in the main script that led to this one. The top level of an included library has none. */
  readonly inScript: Position | undefined;
}

let current: CallSite | undefined;

/** The filter that is being called, or whose frame is being planned. */
export function currentSite(): CallSite | undefined {
  return current;
}

/** Gives the site that was current, which the caller must put back. */
export function switchSite(site: CallSite | undefined): CallSite | undefined {
  const outer = current;
  current = site;
  return outer;
}

/** A call that is made while a site is current, as by ScriptClip or Animate, belongs to that site's line of the script. */
export function siteOf({ name, inFile, outermost }: BuiltinCall, script: Position["source"]): CallSite {
  if (current) return { filter: name, at: inFile ?? current.at, inScript: current.inScript };
  return { filter: name, at: inFile ?? outermost, inScript: outermost.source === script ? outermost : undefined };
}

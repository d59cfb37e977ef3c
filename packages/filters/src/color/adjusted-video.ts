import {
  type FilterCall,
  type Frame,
  isGlancing,
  type Operation,
  Picture,
  RunTimeFilter,
  type Video,
} from "@framefarm/core";
import { Fault, isNumeric, toNumber, typeName } from "@framefarm/script";

/** The numeric arguments of a colour filter, by their names. */
export type Knobs<Name extends string> = Readonly<Record<Name, number>>;

export interface Adjustment<Name extends string> {
  readonly filter: string;
  readonly names: readonly Name[];
  readonly knobs: Knobs<Name>;
  /** Replaces some knobs after a look at the picture. */
  readonly automatic?: (picture: Picture) => Partial<Knobs<Name>>;
  /** If given, the script variable filter_knob, with this suffix, overrides each knob. */
  readonly variableSuffix?: string;
  readonly operationFor: (knobs: Knobs<Name>) => Operation;
}

/** Runs frames through an operation whose settings may change from frame to frame. */
export function adjustedVideo<Name extends string>(
  video: Video,
  adjustment: Adjustment<Name>,
  call: FilterCall,
): Video {
  const { filter, names, knobs, automatic, variableSuffix, operationFor } = adjustment;
  let last = { knobs, operation: operationFor(knobs) };
  if (!automatic && variableSuffix === undefined) return video.through(last.operation);

  const variable = (name: Name): number | undefined => {
    if (variableSuffix === undefined) return undefined;
    const key = `${filter}_${name}${variableSuffix}`.toLowerCase();
    const value = call.environment.topLevel.get(key);
    if (value === undefined) return undefined;
    if (isNumeric(value) && Number.isFinite(toNumber(value))) return toNumber(value);
    throw new Fault(`${key} must be a finite number (got ${isNumeric(value) ? value : typeName(value)})`);
  };
  const frame = (n: number): Frame => {
    // First, as the filters above may set the variables.
    const { picture, props } = video.frame(n);
    const found = isGlancing() ? undefined : automatic?.(picture);
    const now: Record<Name, number> = { ...knobs };
    for (const name of names) now[name] = variable(name) ?? found?.[name] ?? knobs[name];
    if (names.some((name) => now[name] !== last.knobs[name])) last = { knobs: now, operation: operationFor(now) };
    return { picture: new Picture(last.operation, [picture]), props };
  };
  return variableSuffix === undefined ? video.with({ frame }) : new RunTimeFilter(filter, call).video(video, frame);
}

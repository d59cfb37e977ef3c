import type { KernelName, KernelParams, TaskHandle } from "@framefarm/native";
import type { ClipValue } from "@framefarm/script";
import { type CallSite, currentSite } from "./call-site.ts";
import type { Outline } from "./keys/frame-keys.ts";

/** A kernel with its parameters, which are worked out only if a frame needs it. */
export interface Operation<Name extends KernelName = KernelName> {
  readonly kernel: Name;
  readonly params: () => KernelParams[Name];
  /** The call that made it, if one did. */
  readonly site?: CallSite;
}

export function operation<Name extends KernelName>(kernel: Name, params: () => KernelParams[Name]): Operation {
  return { kernel, params, site: currentSite() };
}

/** The states of a filter that remembers earlier frames. The tasks stay its own. */
export interface History {
  /** Replays frames until state `n` is at most one step away. */
  approach(n: number): void;
  /** Queues `show` on state `n`, which follows from the one before and from `source`. */
  show(show: Operation, n: number, source: readonly TaskHandle[]): TaskHandle;
}

/** How to make some pixels. Making one computes nothing: the engine runs those that a render needs. */
export class Picture {
  /** The engine's: the task that has or will have the pixels, and the last turn of the render loop that needs them. */
  task: TaskHandle | undefined = undefined;
  wantedUntil = -1;
  /** Kept here by FrameKeys. */
  outline: Outline | undefined = undefined;
  /** The call that it was planned for. Its operation may be one that all calls of a filter share. */
  readonly site: CallSite | undefined = currentSite();

  constructor(
    readonly operation: Operation,
    readonly inputs: readonly Picture[] = [],
    readonly argument: number = 0,
    /** With one, the pixels also depend on earlier frames, which `inputs` leave out. The argument is the frame. */
    readonly history?: History,
  ) {}
}

export type PropValue = bigint | number | string | ClipValue;

/** Frame properties. As in AviSynth+, each is a list, most often of one value. */
export type FrameProps = ReadonlyMap<string, readonly PropValue[]>;

export interface Frame {
  readonly picture: Picture;
  readonly props: FrameProps;
}

export const NO_PROPS: FrameProps = new Map();

/** The values of `_ColorRange`. */
export const ColorRange = { full: 0, limited: 1 } as const;

/** Values of `_Matrix`, from ITU-T H.273. */
export const Matrix = { rgb: 0, bt709: 1, unspecified: 2, bt601: 6 } as const;

export function intProp(props: FrameProps, key: string): number | undefined {
  const value = props.get(key)?.[0];
  return typeof value === "bigint" ? Number(value) : undefined;
}

/** `props` with integer properties set, or removed where the value is undefined. */
export function withIntProps(props: FrameProps, changes: Readonly<Record<string, number | undefined>>): FrameProps {
  const changed = new Map(props);
  for (const [key, value] of Object.entries(changes)) {
    if (value === undefined) changed.delete(key);
    else changed.set(key, [BigInt(value)]);
  }
  return changed;
}

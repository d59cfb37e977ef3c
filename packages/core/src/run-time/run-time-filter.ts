import { Fault, type FunctionValue, ScriptError, type Value, type Variables } from "@framefarm/script";
import type { Clip } from "../clip.ts";
import type { FilterCall } from "../filter.ts";
import type { Frame, Operation, Picture } from "../frame.ts";
import { isGlancing, type Video } from "../video.ts";
import type { RunTime } from "./run-time.ts";
import type { Occasion, SideWrite } from "./side-files.ts";

export type FrameScript = (last: Clip, n: number) => Value;

/** What a filter needs in order to run script code for each frame, and to stay chunk-exact. */
export class RunTimeFilter {
  private readonly runTime: RunTime;
  private readonly occasion: (n: number) => Occasion;

  constructor(
    private readonly name: string,
    private readonly call: FilterCall,
  ) {
    this.runTime = call.host.runTime;
    this.occasion = this.runTime.enrol();
  }

  /** A track like `base` whose frames come from `frame`. */
  video(base: Video, frame: (n: number) => Frame): Video {
    return base.with({
      frame: (n) => {
        if (!isGlancing()) return this.at(n, () => frame(n));
        try {
          return this.undone(() => this.at(n, () => frame(n)));
        } catch (error) {
          // The script may need variables that are assigned only further down.
          if (error instanceof ScriptError && error.catchable) return base.frame(n);
          throw error;
        }
      },
    });
  }

  /** Does `work` as this filter's work on frame `n`. Rand depends on those two alone. */
  at<Result>(n: number, work: () => Result): Result {
    const { runTime, call } = this;
    const { random } = call.environment;
    const outer = { activity: runTime.activity, state: random.state };
    const occasion = this.occasion(n);
    runTime.activity = { ...occasion, filter: this.name, at: call.at, n, made: 0 };
    random.state = seedOf(occasion);
    try {
      return work();
    } catch (error) {
      const frame = n < 0 ? "" : ` for frame ${n}`;
      if (error instanceof Fault) throw new ScriptError(`${this.name}${frame}: ${error.message}`, call.at);
      throw error;
    } finally {
      runTime.activity = outer.activity;
      random.state = outer.state;
    }
  }

  /**
   * Text or a function, to be run with `last` and `current_frame` set. A `local` script sees only globals, and those
   * that it assigns are gone afterwards; any other runs at the top level. Functions are local by default.
   */
  script(script: string | FunctionValue, local: boolean = typeof script !== "string"): FrameScript {
    const { call } = this;
    const { environment } = call;
    const { topLevel } = environment;
    const origin = { at: call.at, setting: { ...call.setting } };
    const code =
      typeof script === "string"
        ? this.positioned("", () => environment.prepare({ name: this.name, text: script }))
        : undefined;
    this.runTime.expect((writes) => {
      if (!local && code) writes.addCode(code);
      else writes.addReachable(script, local);
    });

    return (last, n) => {
      const given: Variables = new Map<string, Value>([["current_frame", BigInt(n)]]);
      const scope = local ? topLevel.enter(given.set("last", last)) : topLevel;
      const hidden = ["last", "current_frame"].map((key) => ({
        key,
        had: scope.locals.has(key),
        value: scope.locals.get(key),
      }));
      scope.locals.set("last", last).set("current_frame", BigInt(n));
      try {
        return topLevel.globals.over(given, () =>
          this.positioned(n < 0 ? "" : ` for frame ${n}`, () =>
            code ? environment.execute(code, scope, origin) : environment.invoke(script, [], scope, origin),
          ),
        );
      } finally {
        for (const { key, had, value } of hidden) {
          if (had) scope.locals.set(key, value);
          else scope.locals.delete(key);
        }
      }
    };
  }

  /** A function of the script, to be called while frames are made; it gets the present `last` if it needs a clip. */
  callable(target: string | FunctionValue): (args: readonly Value[]) => Value {
    const { environment, at, setting } = this.call;
    const origin = { at, setting: { ...setting } };
    this.runTime.expect((writes) => writes.addReachable(target, false));
    const scope = environment.topLevel.enter();
    scope.set("last", this.call.scope.get("last"));
    return (args) => environment.invoke(target, args, scope, origin);
  }

  /** A global that this filter sets before `work`; if `local`, only for as long as that takes. */
  variable(name: string, local: boolean): (value: Value, work: () => Frame) => Frame {
    const key = name.toLowerCase();
    const { topLevel } = this.call.environment;
    this.runTime.expect((writes) => writes.addGlobal(key));
    return (value, work) => {
      this.runTime.noteAssignment(key, true);
      if (local) return topLevel.globals.over(new Map([[key, value]]), work);
      topLevel.globals.lasting.set(key, value);
      return work();
    };
  }

  /** `slot` is the frame, or a negative number for each write that belongs to none. */
  write(slot: number, write: Omit<SideWrite, keyof Occasion>): void {
    if (!this.runTime.undoing) this.runTime.write({ ...this.occasion(slot), ...write });
  }

  /** Replaces a file with the bytes that `encode` makes of frame `n`'s picture, while later frames are planned. */
  writePicture(n: number, path: string, picture: Picture, encode: Operation): void {
    const { runTime } = this;
    if (runTime.undoing || runTime.rehearsing) return;
    const write = { ...this.occasion(n), path, replace: true, atEnd: false, text: "" };
    this.call.host.engine.collect(encode, picture, ([bytes]) => runTime.write({ ...write, bytes }));
  }

  private positioned<Result>(frame: string, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw error instanceof ScriptError ? error.calledFrom({ callee: this.name + frame, at: this.call.at }) : error;
    }
  }

  private undone<Result>(work: () => Result): Result {
    const { runTime } = this;
    if (runTime.undoing) return work();
    const { locals, globals } = this.call.environment.topLevel;
    const saved = [locals, globals.lasting].map((variables) => ({ variables, copy: [...variables] }));
    runTime.undoing = true;
    try {
      return work();
    } finally {
      runTime.undoing = false;
      for (const { variables, copy } of saved) {
        variables.clear();
        for (const [key, value] of copy) variables.set(key, value);
      }
    }
  }
}

function seedOf({ channel, index }: Occasion): number {
  let hash = index;
  for (const character of `${channel}...`) {
    hash = Math.imul(hash ^ (hash >>> 15) ^ character.charCodeAt(0), 0x9e3779b1);
  }
  return hash >>> 0;
}

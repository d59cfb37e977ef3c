import { type Environment, type Position, type PossibleWrites, place, type Value } from "@framefarm/script";
import type { Engine } from "../engine.ts";
import { Assignment } from "../frame-memory.ts";
import { isGlancing } from "../video.ts";
import type { Occasion, SideWrite } from "./side-files.ts";

/** A run-time filter at work on a frame. */
export interface Activity extends Occasion {
  readonly filter: string;
  readonly at: Position;
  readonly n: number;
  /** How many run-time filters its script has made so far. */
  made: number;
}

/** Every run-time script is given these afresh. */
const GIVEN = new Set(["last", "current_frame"]);

/**
 * What the run-time filters of one script share. It watches their variables: reading one that was not assigned while
 * planning this very output frame, and that run-time code might assign, means that the frame depends on those before it.
 */
export class RunTime {
  /** Whether the script has any filter whose frames are more than their planned graph. */
  used = false;
  /** Whether any of them does its work while frames are planned, so that the order of planning may matter. */
  ordered = false;
  /** Once a frame is seen to depend on earlier ones: why, for the user. */
  history: string | undefined;
  activity: Activity | undefined;
  /** Inside a glance, whose effects will be undone. */
  undoing = false;
  /** Frames are being replayed for the variables that they set; their files are another chunk's to write. */
  rehearsing = false;
  /** Each lists the paths of files that frames will replace, so that `submit` knows where those belong. */
  readonly fileSeries: (() => Iterable<string>)[] = [];
  private madeAtLoad = 0;
  private writes: PossibleWrites | undefined;
  private readonly pending: ((writes: PossibleWrites) => void)[] = [];
  private readonly assigned = new Map<string, { readonly turn: number; readonly assignment: Assignment }>();

  constructor(
    private readonly engine: Engine,
    readonly write: (write: SideWrite) => void,
  ) {}

  /** For a new filter: what to call its work on each frame. One made by a run-time script is named after that run. */
  enrol(): (n: number) => Occasion {
    this.used = true;
    this.ordered = true;
    const maker = this.activity;
    const number = maker ? maker.made++ : this.madeAtLoad++;
    if (!maker) return (n) => ({ channel: String(number), index: n });
    const { channel, index, n: madeAt } = maker;
    return (n) => ({ channel: `${channel}/${number}${n < 0 ? n : `@${n - madeAt}`}`, index });
  }

  /** Adds to what run-time code might assign. It is worked out after loading, when all functions are known. */
  expect(declare: (writes: PossibleWrites) => void): void {
    if (this.writes) declare(this.writes);
    else this.pending.push(declare);
  }

  get maySeedRand(): boolean {
    return this.writes?.maySeedRand ?? false;
  }

  /** Called once the script has loaded. */
  watch(environment: Environment): void {
    if (!this.used) return;
    const writes = environment.possibleWrites();
    this.writes = writes;
    for (const declare of this.pending.splice(0)) declare(writes);
    environment.topLevel.globals.watcher = {
      write: (key, global) => this.noteAssignment(key, global),
      read: (key, global) => {
        const { activity } = this;
        if (this.undoing || !activity || GIVEN.has(key) || !writes.includes(key, global)) return;
        const last = this.assigned.get(tag(key, global));
        if (last?.turn === this.engine.planningTurn) return last.assignment.relyOn();
        // Code that might assign anything is still not taken to hide a function, or a constant such as true.
        if (this.history || (!last && !writes.names(key) && environment.isPredefined(key))) return;
        this.history = `${place(activity.at)}: ${activity.filter} reads ${key}, which an earlier frame may have set`;
      },
    };
  }

  /**
   * A variable in which a source describes the frame that it was last asked for. It holds `first` until then, and
   * costs nothing in a script without run-time filters.
   */
  sourceVariable(name: string, first: Value, { topLevel }: Environment): (value: Value) => void {
    const key = name.toLowerCase();
    const store = (value: Value): void => {
      topLevel.locals.set(key, value);
      topLevel.globals.lasting.set(key, value);
    };
    store(first);
    this.expect((writes) => {
      writes.addTopLevel(key);
      writes.addGlobal(key);
    });
    return (value) => {
      if (!this.used || (isGlancing() && !this.undoing)) return;
      store(value);
      if (!this.undoing) for (const global of [false, true]) this.record(key, global);
    };
  }

  noteAssignment(key: string, global: boolean): void {
    if (this.activity && !this.undoing) this.record(key, global);
  }

  private record(key: string, global: boolean): void {
    const last = this.assigned.get(tag(key, global));
    if (last) last.assignment.current = false;
    this.assigned.set(tag(key, global), { turn: this.engine.planningTurn, assignment: new Assignment() });
  }
}

const tag = (key: string, global: boolean): string => (global ? `global ${key}` : key);

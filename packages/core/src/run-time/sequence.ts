import type { TaskHandle } from "@framefarm/native";
import { place } from "@framefarm/script";
import type { Engine } from "../engine.ts";
import type { FilterCall } from "../filter.ts";
import { type Frame, type History, type Operation, Picture } from "../frame.ts";
import { isGlancing, type Video } from "../video.ts";
import type { RunTime } from "./run-time.ts";

/** A filter that carries a state, which is a frame of any layout, from each frame to the next. */
export interface SequenceSteps {
  /** Makes state 0 from the source's frame. */
  readonly first: Operation;
  /** Makes a state from the source's frame and, as its second input, the state before. */
  readonly next: Operation;
  /** Makes the filter's frame from its state. */
  readonly show: Operation;
}

/** So many readers may each move forward at their own place without a replay. */
const RECENT_STATES = 4;
/** After so many frames without a replay, its checkpoints are not worth their memory. */
const CHECKPOINT_FRAMES = 16;
/** States that went unused for this many turns are freed. */
const IDLE_TURNS = 256;
/** Frames that a replay plans ahead, so that temporal filters before it compute nothing twice. */
const REPLAY_LOOK_AHEAD = 4;

/**
 * A track whose frame n is what `steps` make of the source's frames 0 to n, whatever was asked for before.
 *
 * Planning a frame names only the source's frame n, and the earlier ones are replayed when the engine starts it. With
 * run-time filters in the script, whose variables may feed the source, frames are started as they are planned instead,
 * and a chunk plans all frames before it, as a linear render does.
 */
export function sequentialVideo(name: string, source: Video, steps: SequenceSteps, { host, at }: FilterCall): Video {
  const { engine, runTime } = host;
  const reason = `${place(at)}: ${name} remembers earlier frames`;
  const onJump = (): void => host.warn(`${reason}; so a chunk or a jump first computes the frames that it skips`);
  runTime.used = true;
  // Nothing would free the states of the filters that a run-time script makes for every frame.
  const states = new States(engine, source, steps, { lasting: !runTime.activity, onJump, runTime });
  const glanced = new States(engine, source, steps, { lasting: false, onJump: () => {}, runTime });

  const frame = (n: number): Frame => {
    const history = isGlancing() ? glanced : states;
    const early = runTime.ordered && !isGlancing();
    if (early) {
      runTime.history ??= reason;
      history.approach(n);
    }
    const { picture, props } = source.frame(n);
    const shown = new Picture(steps.show, [picture], n, history);
    if (early) engine.pace(engine.startEarly(shown));
    return { picture: shown, props };
  };
  return source.with({ frame });
}

/** Whether `n` becomes `checkpoint` when some of its lowest bits are cleared. */
function leadsTo(checkpoint: number, n: number): boolean {
  return checkpoint > 0 && checkpoint <= n && n - checkpoint < (checkpoint & -checkpoint);
}

/**
 * Keeps the states that were shown last, and those of a replay that lead to its goal. There is at most one of these for
 * each bit of the frame number, and with them n frames backwards take about n log₂(n) / 2 steps.
 */
class States implements History {
  private readonly held = new Map<number, TaskHandle>();
  private recent: number[] = [];
  /** The frame whose checkpoints are kept, if there is one. */
  private goal = -1;
  private shownSinceReplay = 0;
  private idleTurns = 0;

  constructor(
    private readonly engine: Engine,
    private readonly source: Video,
    private readonly steps: SequenceSteps,
    private readonly options: { readonly lasting: boolean; readonly onJump: () => void; readonly runTime: RunTime },
  ) {}

  approach(n: number): void {
    if (n === 0 || this.held.has(n) || this.held.has(n - 1)) return;
    const { engine, source } = this;
    this.options.onJump();
    this.goal = n;
    this.shownSinceReplay = 0;
    const from = Math.max(-1, ...[...this.held.keys()].filter((known) => known < n)) + 1;
    engine.aside((passed) => {
      const coming: Picture[] = [];
      for (let at = from, planned = from; at < n; at++) {
        while (planned < Math.min(at + REPLAY_LOOK_AHEAD, n)) coming.push(source.frame(planned++).picture);
        engine.pace(this.step(at, [engine.start(coming.shift() ?? source.frame(at).picture)]));
        this.prune(at);
        passed(coming);
      }
    });
  }

  show(show: Operation, n: number, source: readonly TaskHandle[]): TaskHandle {
    const shown = this.engine.submit(show, 0, [this.held.get(n) ?? this.step(n, source)]);
    this.recent = [...this.recent.filter((known) => known !== n), n].slice(-RECENT_STATES);
    if (++this.shownSinceReplay > CHECKPOINT_FRAMES) this.goal = -1;
    this.idleTurns = 0;
    if (this.options.lasting) this.prune();
    else this.keepOnly([]);
    return shown;
  }

  private step(n: number, source: readonly TaskHandle[]): TaskHandle {
    const { engine, steps } = this;
    const before = this.held.get(n - 1);
    if (n > 0 && before === undefined) throw new Error(`the state before frame ${n} was lost`);
    const state =
      before === undefined ? engine.submit(steps.first, n, source) : engine.submit(steps.next, n, [...source, before]);
    this.held.set(n, state);
    this.idleTurns = 0;
    engine.afterTurn.add(this.age);
    return state;
  }

  private prune(spared?: number): void {
    for (const [n, state] of this.held) {
      if (n === spared || this.recent.includes(n) || leadsTo(n, this.goal)) continue;
      this.engine.executor.release(state);
      this.held.delete(n);
    }
  }

  private keepOnly(recent: number[]): void {
    this.recent = recent;
    this.goal = -1;
    this.prune();
    this.engine.afterTurn.delete(this.age);
  }

  private readonly age = (): void => {
    // A replay would run scripts a second time, which may change their variables.
    if (++this.idleTurns > IDLE_TURNS) this.keepOnly(this.options.runTime.ordered ? this.recent.slice(-1) : []);
  };
}

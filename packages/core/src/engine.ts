import { addon, type Executor, type KernelHandle, type TaskHandle } from "@framefarm/native";
import type { CallSite } from "./call-site.ts";
import { type Operation, operation, type Picture } from "./frame.ts";
import type { Profiler } from "./profiler.ts";

export interface EngineOptions {
  readonly threads: number;
  /** Bytes of frames above which the render loop starts no more until some finish. */
  readonly memoryBudget?: number;
  readonly profiler?: Profiler;
}

interface OpenKernel {
  readonly handle: KernelHandle;
  usedAt: number;
  uses: number;
  /** The call that its tasks are being charged to. */
  site: CallSite | undefined;
}

const BUDGET_PER_THREAD = 192 * 2 ** 20;
/** Kernels that went unused for this many turns are dropped, which also closes their files. */
const KERNEL_IDLE_TURNS = 256;
/** The same for those that were used once only, such as a run-time script makes for every frame. */
const SINGLE_USE_TURNS = 16;
/** More than this in one turn is a loop over frames, whose pictures would pile up. */
const PEEKS_KEPT = 64;
/** Done when its input is, and keeps no pixels. */
const NOTHING = operation("view", () => ({ planes: [] }));

/**
 * Turns planned pictures into native tasks, and owns their pixels.
 *
 * The render loop announces each output frame some turns before it starts it. So the engine knows which pictures
 * will be used again and keeps exactly those; any other is freed as soon as its consumers have run.
 */
export class Engine {
  readonly threads: number;
  readonly profiler: Profiler | undefined;
  /** Called for each frame that a sequential filter replays, as one frame of a render may take very many. */
  onReplay: (() => void) | undefined;
  /** Called at the end of each turn. */
  readonly afterTurn: Set<() => void> = new Set();
  private readonly memoryBudget: number;
  private started: Executor | undefined;
  private readonly kernels = new Map<Operation, OpenKernel>();
  private resident: Picture[] = [];
  /** Turns before `turn` are over; those from there up to `announced` are planned. */
  private turn = 0;
  private announced = 0;
  /** Turns and replayed frames together, by which kernels age. */
  private ticks = 0;
  /** Pictures that scripts have looked at, each with the last turn for which it is kept. */
  private readonly peeked = new Map<Picture, number>();
  private peeksThisTurn = 0;
  /** The tasks of `collect`, oldest first. */
  private readonly owed: { readonly task: TaskHandle; readonly use: (planes: Uint8Array[]) => void }[] = [];

  constructor({ threads, memoryBudget = BUDGET_PER_THREAD * threads, profiler }: EngineOptions) {
    this.threads = threads;
    this.profiler = profiler;
    this.memoryBudget = memoryBudget;
  }

  get executor(): Executor {
    if (!this.started) {
      this.started = new (addon().Executor)(this.threads, this.memoryBudget);
      this.profiler?.watch(this.started);
    }
    return this.started;
  }

  /** The turn whose frame is being planned. */
  get planningTurn(): number {
    return this.announced;
  }

  /** Frames to plan before they are started. Pictures shared by frames further apart are computed again. */
  get lookAhead(): number {
    // Scripts that look at pixels have them computed while they are planned, and those must be kept until their turn.
    return this.peeked.size > 0 ? 2 : 8;
  }

  get overBudget(): boolean {
    return this.executor.bytesInUse() > this.memoryBudget;
  }

  /** Says that the next turn not yet announced will start `root`. */
  announce(root: Picture): void {
    const turn = this.announced++;
    const open = [root];
    for (let picture = open.pop(); picture; picture = open.pop()) {
      // One that an earlier turn makes is kept, so its inputs will not be needed for it again.
      if (picture.task === undefined && picture.wantedUntil < this.turn) open.push(...picture.inputs);
      picture.wantedUntil = turn;
    }
  }

  /** Queues the tasks that `root` needs. The handle is the engine's, and lasts until the end of the turn. */
  start(root: Picture): TaskHandle {
    const { executor } = this;
    executor.hold();
    try {
      return this.submitAll(root);
    } finally {
      executor.flush();
    }
  }

  private submitAll(root: Picture): TaskHandle {
    // Not recursive, as scripts chain thousands of filters.
    const open = [root];
    while (root.task === undefined) {
      const picture = open.at(-1) ?? root;
      const { operation, argument, history, site } = picture;
      history?.approach(argument);
      const inputs: TaskHandle[] = [];
      for (const input of picture.inputs) {
        if (input.task === undefined) {
          open.push(input);
          break;
        }
        inputs.push(input.task);
      }
      if (inputs.length < picture.inputs.length) continue;
      open.pop();
      picture.task = history
        ? history.show(operation, argument, inputs)
        : this.submit(operation, argument, inputs, site);
      this.resident.push(picture);
    }
    return root.task;
  }

  /** Queues one task, which the caller must release. */
  submit(
    operation: Operation,
    argument: number,
    inputs: readonly TaskHandle[],
    site: CallSite | undefined = operation.site,
  ): TaskHandle {
    return this.executor.submit(this.kernel(operation, site), argument, ...inputs);
  }

  /** Computes a picture while a frame is being planned. What it needs is kept for that frame and the next. */
  peek(root: Picture): Uint8Array[] {
    return this.executor.read(this.startEarly(root));
  }

  /**
   * Runs a kernel on a picture whether or not an output needs it, without waiting. The results reach `use` in order:
   * when more are under way than there are threads, or in `settle`.
   */
  collect(operation: Operation, input: Picture, use: (planes: Uint8Array[]) => void): void {
    this.owe(this.submit(operation, 0, [this.startEarly(input)]), use);
  }

  /** For tasks that no render loop waits for: waits for earlier ones, so that they cannot pile up. */
  pace(task: TaskHandle): void {
    this.owe(this.submit(NOTHING, 0, [task]), () => {});
  }

  private owe(task: TaskHandle, use: (planes: Uint8Array[]) => void): void {
    this.owed.push({ task, use });
    this.settle(this.overBudget ? 1 : this.threads + 1);
  }

  /**
   * Lets `replay` go through any number of frames within one turn. After each it calls `passed` with the pictures that
   * come next, and those that it started and that these do not need are freed.
   */
  aside(replay: (passed: (coming: readonly Picture[]) => void) => void): void {
    const outer = this.resident;
    this.resident = [];
    try {
      replay((coming) => {
        this.letGo(neededFor(coming));
        this.ageKernels();
        this.onReplay?.();
      });
    } finally {
      this.resident = outer.concat(this.resident);
    }
  }

  /** Waits for all that is being collected, but for the newest `spared`. */
  settle(spared: number = 0): void {
    for (let oldest = this.owed[0]; oldest && this.owed.length > spared; oldest = this.owed[0]) {
      const planes = this.executor.read(oldest.task);
      this.owed.shift();
      this.executor.release(oldest.task);
      oldest.use(planes);
    }
  }

  /** Like `peek`, without waiting. */
  startEarly(root: Picture): TaskHandle {
    const touched = neededFor([root]);
    if (++this.peeksThisTurn > PEEKS_KEPT || (this.peeksThisTurn > 1 && this.overBudget)) this.peeked.clear();
    for (const picture of touched) this.peeked.set(picture, this.announced + 1);
    this.letGo();
    return this.start(root);
  }

  /** Lets go of the pictures that no announced turn needs. */
  endTurn(): void {
    this.turn++;
    this.announced = Math.max(this.announced, this.turn);
    this.peeksThisTurn = 0;
    for (const [picture, until] of this.peeked) if (until < this.turn) this.peeked.delete(picture);
    this.letGo();
    for (const listener of this.afterTurn) listener();
    this.ageKernels();
  }

  private ageKernels(): void {
    if (++this.ticks % SINGLE_USE_TURNS !== 0) return;
    for (const [operation, { handle, usedAt, uses }] of this.kernels) {
      if (usedAt >= this.ticks - (uses > 1 ? KERNEL_IDLE_TURNS : SINGLE_USE_TURNS)) continue;
      this.executor.releaseKernel(handle);
      this.kernels.delete(operation);
    }
  }

  protected dropKernelsBut(kept: ReadonlySet<Operation>): void {
    for (const [operation, { handle }] of this.kernels) {
      if (kept.has(operation)) continue;
      this.executor.releaseKernel(handle);
      this.kernels.delete(operation);
    }
  }

  private letGo(spared?: ReadonlySet<Picture>): void {
    this.resident = this.resident.filter((picture) => {
      if (picture.wantedUntil >= this.turn || this.peeked.has(picture) || spared?.has(picture)) return true;
      if (picture.task !== undefined) this.executor.release(picture.task);
      picture.task = undefined;
      return false;
    });
  }

  /** Forgets what was announced, and with it all pictures. */
  abandonTurns(): void {
    for (const { task } of this.owed.splice(0)) this.executor.release(task);
    this.turn = this.announced;
    this.peeked.clear();
    this.endTurn();
  }

  /** Computes a picture now, and copies out its planes. */
  read(picture: Picture): Uint8Array[] {
    try {
      this.settle();
      return this.executor.read(this.start(picture));
    } finally {
      this.endTurn();
    }
  }

  close(): void {
    this.abandonTurns();
    this.started?.close();
    if (this.started) this.profiler?.forget(this.started);
  }

  private kernel(operation: Operation, site: CallSite | undefined): KernelHandle {
    let kernel = this.kernels.get(operation);
    if (!kernel) {
      kernel = {
        handle: this.executor.createKernel(operation.kernel, operation.params()),
        usedAt: 0,
        uses: 0,
        site: undefined,
      };
      this.kernels.set(operation, kernel);
    }
    if (this.profiler && kernel.site !== site) {
      this.executor.charge(kernel.handle, this.profiler.accountOf(site));
      kernel.site = site;
    }
    kernel.usedAt = this.ticks;
    kernel.uses++;
    return kernel.handle;
  }
}

/** `roots`, and the pictures that starting them would start or read. */
function neededFor(roots: readonly Picture[]): Set<Picture> {
  const needed = new Set(roots);
  for (const { task, inputs } of needed) if (task === undefined) for (const input of inputs) needed.add(input);
  return needed;
}

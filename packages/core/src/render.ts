import { type KernelHandle, type TaskHandle, WriteStep } from "@framefarm/native";
import type { Audio, SampleBlock } from "./audio.ts";
import type { Clip } from "./clip.ts";
import type { Engine } from "./engine.ts";
import type { Frame } from "./frame.ts";
import type { Writer } from "./output/writers.ts";

export interface RenderOptions {
  /** Called as frames reach the writers, as sound does where there are no frames, and during replays. */
  readonly onProgress?: (framesDone: number) => void;
  /** Called once the encoders are open, as the first frame is asked for. */
  readonly onStart?: () => void;
  readonly signal?: AbortSignal;
}

const SOUND_BLOCK = 16_384;
/** Waiting costs more than planning a frame does, but it gives signals and timers their turn. */
const BUSY_MILLISECONDS = 5;

/** Computes every frame of `clip`, with or without writers, and its sound if a writer takes it. */
export async function render(
  engine: Engine,
  clip: Clip,
  writers: readonly Writer[],
  options: RenderOptions = {},
): Promise<void> {
  const loop = new RenderLoop(engine, options);
  engine.onReplay = () => loop.report();
  try {
    await loop.run(clip, writers);
  } finally {
    engine.onReplay = undefined;
    await loop.release();
  }
}

interface Batch {
  readonly tasks: readonly TaskHandle[];
  readonly frames: number;
}

class RenderLoop {
  private readonly open: (Writer & { readonly handle: KernelHandle })[] = [];
  private readonly inFlight: Batch[] = [];
  private framesDone = 0;
  private samplesWritten = 0;
  private waitedAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly engine: Engine,
    private readonly options: RenderOptions,
  ) {}

  async run({ video, audio }: Clip, writers: readonly Writer[]): Promise<void> {
    const { engine } = this;
    const { executor, profiler } = engine;
    for (const writer of writers) {
      this.open.push({ ...writer, handle: executor.createKernel(writer.operation.kernel, writer.operation.params()) });
    }
    if (profiler) for (const { handle } of this.open) executor.charge(handle, profiler.encoderAccount);
    const sound = writers.some((writer) => writer.sound) ? audio : undefined;
    const viewers = this.open.filter((writer) => writer.pictures).map(({ handle }) => handle);
    // Without a writer, a view of nothing stands in: it is done when its input is, and keeps no pixels.
    const standIn = viewers.length === 0 ? executor.createKernel("view", { planes: [] }) : undefined;
    if (standIn !== undefined) viewers.push(standIn);
    if (standIn !== undefined && profiler) executor.charge(standIn, profiler.encoderAccount);

    try {
      this.options.onStart?.();
      const planned: Frame[] = [];
      for (let n = 0, next = 0; video && n < video.frames; n++) {
        for (; next < Math.min(n + engine.lookAhead, video.frames); next++) {
          const frame = video.frame(next);
          engine.announce(frame.picture);
          planned.push(frame);
        }
        const task = engine.start((planned.shift() ?? video.frame(n)).picture);
        const tasks = viewers.map((viewer) => executor.submit(viewer, WriteStep.picture, task));
        engine.endTurn();
        await this.queue({ tasks, frames: 1 });
        if (sound) await this.writeSound(sound, video.sampleAt(n + 1, sound.rate));
      }
    } finally {
      if (standIn !== undefined) executor.releaseKernel(standIn);
    }
    if (sound) await this.writeSound(sound, sound.samples);
    while (this.inFlight.length > 0) await this.retire();
    engine.settle();
    this.inFlight.push({ tasks: this.open.map(({ handle }) => executor.submit(handle, WriteStep.finish)), frames: 0 });
    await this.retire();
  }

  /** Keeps the sound at or just past `until`, so that muxers have little to buffer. */
  private async writeSound(audio: Audio, until: number): Promise<void> {
    const { executor, profiler } = this.engine;
    while (this.samplesWritten < Math.min(until, audio.samples)) {
      const count = Math.min(SOUND_BLOCK, audio.samples - this.samplesWritten);
      const read = (): SampleBlock => audio.read(this.samplesWritten, count);
      const block = profiler ? profiler.timeSound(read) : read();
      this.samplesWritten += count;
      const tasks = this.open.flatMap(({ sound, handle }) => {
        if (!sound) return [];
        const samples = sound(block);
        const plane = { width: samples.length, height: 1, sampleBytes: 1, samples };
        const constant = executor.createKernel("constant", { planes: [plane] });
        if (profiler) executor.charge(constant, profiler.encoderAccount);
        const input = executor.submit(constant, 0);
        const task = executor.submit(handle, WriteStep.sound, input);
        executor.release(input);
        executor.releaseKernel(constant);
        return [task];
      });
      await this.queue({ tasks, frames: 0 });
    }
  }

  private async queue(batch: Batch): Promise<void> {
    this.inFlight.push(batch);
    const window = 2 * this.engine.threads + 2;
    while (this.inFlight.length >= window || (this.inFlight.length > 1 && this.engine.overBudget)) await this.retire();
  }

  private async retire(): Promise<void> {
    const { executor } = this.engine;
    const { tasks = [], frames = 0 } = this.inFlight[0] ?? {};
    for (const task of tasks) {
      if (executor.succeeded(task) && performance.now() - this.waitedAt < BUSY_MILLISECONDS) continue;
      await executor.wait(task);
      this.waitedAt = performance.now();
    }
    this.inFlight.shift();
    for (const task of tasks) executor.release(task);
    this.framesDone += frames;
    this.report();
  }

  report(): void {
    this.options.onProgress?.(this.framesDone);
    this.options.signal?.throwIfAborted();
  }

  /** After a failure, lets queued tasks end first, so that nothing writes to a file that the caller then removes. */
  async release(): Promise<void> {
    const { executor } = this.engine;
    for (const task of this.inFlight.flatMap(({ tasks }) => tasks)) {
      await Promise.allSettled([executor.wait(task)]);
      executor.release(task);
    }
    for (const { handle } of this.open) executor.releaseKernel(handle);
    this.engine.abandonTurns();
  }
}

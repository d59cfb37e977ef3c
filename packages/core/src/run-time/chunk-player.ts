import type { OpenScript } from "../open-script.ts";
import type { Video } from "../video.ts";

interface PlayerState {
  readonly script: OpenScript;
  /** The frame after the last that was planned. */
  position: number;
  /** Whether any frame before that was left out. */
  skipped: boolean;
}

/** Thrown from a render that turns out to have needed the frames that were skipped. */
class NeedsHistory extends Error {}

/**
 * Renders ranges of one script, in any order, each with the frames that a linear render has there.
 *
 * Frames before a range are skipped, until run-time code is seen to depend on earlier frames. From then on they are
 * replayed: planned, which runs their scripts, but computed only as far as those look at pixels.
 */
export class ChunkPlayer {
  /** Why frames are replayed, if they are. */
  history: string | undefined;
  private state: PlayerState | undefined;

  constructor(
    private readonly open: () => OpenScript,
    private readonly videoOf: (script: OpenScript) => Video,
  ) {}

  get script(): OpenScript {
    return this.opened().script;
  }

  private opened(): PlayerState {
    this.state ??= { script: this.open(), position: 0, skipped: false };
    return this.state;
  }

  /**
   * Calls `render` for the frames from `first` up to `end`; it must call `check` now and then, and may be called a
   * second time. `replayed` is called after each frame that is replayed.
   */
  async play(
    first: number,
    end: number,
    replayed: () => void,
    render: (part: Video, check: () => void) => Promise<void>,
  ): Promise<void> {
    const { state } = this;
    if (state?.script.host.runTime.used && (state.position > first || (state.skipped && this.history))) this.close();
    const current = this.opened();
    const { script } = current;
    const { runTime } = script.host;
    const video = this.videoOf(script);
    const check = (): void => {
      this.history ??= runTime.history;
      if (current.skipped && runTime.history) throw new NeedsHistory();
    };

    try {
      if (this.history) this.rehearse(first, replayed);
      current.skipped ||= current.position !== first;
      current.position = end;
      await render(
        video.remap(end - first, (n) => first + n),
        check,
      );
      check();
    } catch (error) {
      this.close();
      // An error, too, may come from a variable that a skipped frame would have set.
      this.history ??= runTime.history;
      if (!(current.skipped && runTime.history)) throw error;
      await this.play(first, end, replayed, render);
    }
  }

  /** Replays the frames from where the script stands up to `end`. */
  rehearse(end: number, replayed?: () => void): void {
    const state = this.opened();
    const { script } = state;
    const video = this.videoOf(script);
    script.host.runTime.rehearsing = true;
    script.host.engine.onReplay = replayed;
    try {
      for (; state.position < end; state.position++) {
        video.frame(state.position);
        script.host.engine.endTurn();
        replayed?.();
      }
    } finally {
      script.host.runTime.rehearsing = false;
      script.host.engine.onReplay = undefined;
    }
    this.history ??= script.host.runTime.history;
  }

  close(): void {
    this.state?.script.close();
    this.state = undefined;
  }
}

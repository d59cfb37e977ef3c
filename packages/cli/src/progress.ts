import { SingleBar } from "cli-progress";
import { say } from "./exit.ts";

const PLAIN_LINE_MILLISECONDS = 5000;

/** A bar on a terminal; elsewhere a line when the stage changes, and every few seconds. */
export class Progress {
  private bar: SingleBar | undefined;
  private shown: { stage: string | undefined; at: number };

  /** Without a terminal, nothing is printed for `quietStage` until it has lasted a while. */
  constructor(quietStage?: string) {
    this.shown = { stage: quietStage, at: performance.now() };
  }

  update(stage: string, done: number, total: number, unit: string): void {
    const count = total > 0 ? `${done}/${total} ${unit}` : "";
    if (!process.stderr.isTTY) {
      if (stage === this.shown.stage && performance.now() - this.shown.at < PLAIN_LINE_MILLISECONDS) return;
      this.shown = { stage, at: performance.now() };
      say(`${stage} ${count}`.trim());
      return;
    }
    if (!this.bar || total !== this.bar.getTotal()) {
      this.stop();
      this.bar = new SingleBar({
        format: "{stage} {bar} {percentage}%  {count}  ETA {eta_formatted}",
        barCompleteChar: "█",
        barIncompleteChar: "░",
        barsize: 30,
        etaBuffer: 100,
        emptyOnZero: true,
        clearOnComplete: true,
        linewrap: true,
      });
      this.bar.start(total, done, { stage, count });
    }
    this.bar.update(done, { stage, count });
  }

  stop(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}

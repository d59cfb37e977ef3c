import { SingleBar } from "cli-progress";
import { say } from "./exit.ts";
import { oneLine } from "./terminal/printing.ts";
import { byteSize, duration, frameRate, percentage } from "./terminal/quantities.ts";

const PLAIN_LINE_MILLISECONDS = 5000;
const SAMPLE_MILLISECONDS = 250;
/** Speed is measured over the last ten seconds. */
const MOST_SAMPLES = 40;
const [NARROWEST_BAR, WIDEST_BAR] = [8, 30];
/** Kept for the figures, so that the bar's width does not follow their digits. */
const FIGURE_COLUMNS = 48;

export interface Step {
  readonly stage: string;
  readonly done: number;
  /** 0 if the stage has nothing to count. */
  readonly total: number;
  readonly unit: "frames" | "bytes";
  /** In units a second. */
  readonly speed?: number;
}

function figures({ done, total, unit, speed }: Step): string {
  if (total === 0) return "";
  const count = unit === "bytes" ? `${byteSize(done)}/${byteSize(total)}` : `${done}/${total} frames`;
  if (!speed || done >= total) return count;
  const pace = unit === "bytes" ? `${byteSize(speed)}/s` : frameRate(speed);
  return `${count}, ${pace}, ETA ${duration((total - done) / speed)}`;
}

export const plainLine = (step: Step): string => `${oneLine(step.stage)} ${figures(step)}`.trim();

/** Fits `columns`, and drops the bar before it drops figures. */
export function barLine(step: Step, columns: number): string {
  const [stage, text] = [oneLine(step.stage), figures(step)];
  if (step.total === 0) return stage.slice(0, columns - 1);
  const share = percentage(step.done, step.total).padStart(4);
  const width = Math.min(WIDEST_BAR, columns - stage.length - share.length - Math.max(text.length, FIGURE_COLUMNS) - 5);
  const filled = Math.floor(width * Math.min(1, step.done / step.total));
  const bar = width < NARROWEST_BAR ? "" : `${"█".repeat(filled)}${"░".repeat(width - filled)} `;
  return `${stage} ${bar}${share}  ${text}`.slice(0, columns - 1);
}

/** A bar on a terminal; elsewhere a line when the stage changes, and every few seconds. */
export class Progress {
  private bar: SingleBar | undefined;
  private step: Step | undefined;
  private shown: { stage: string | undefined; at: number };
  private samples: { at: number; done: number }[] = [];

  /** Without a terminal, nothing is printed for `quietStage` until it has lasted a while. */
  constructor(quietStage?: string) {
    this.shown = { stage: quietStage, at: performance.now() };
  }

  /** Without `speed`, it is measured from the updates of this stage. */
  update(stage: string, done: number, total: number, unit: Step["unit"], speed?: number): void {
    const now = performance.now();
    if (stage !== this.step?.stage || total !== this.step.total || done < this.step.done) this.samples = [];
    const measured = this.measure(now, done);
    this.step = { stage, done, total, unit, speed: speed ?? measured };
    if (process.stderr.isTTY && process.env.TERM !== "dumb") this.draw();
    else if (stage !== this.shown.stage || now - this.shown.at >= PLAIN_LINE_MILLISECONDS) {
      this.shown = { stage, at: now };
      say(plainLine(this.step));
    }
  }

  stop(): void {
    this.bar?.stop();
    this.bar = undefined;
  }

  private measure(at: number, done: number): number | undefined {
    const { samples } = this;
    if (at - (samples.at(-1)?.at ?? -Infinity) >= SAMPLE_MILLISECONDS && samples.push({ at, done }) > MOST_SAMPLES)
      samples.shift();
    const [first, second] = samples;
    return first && second && (1000 * (done - first.done)) / (at - first.at);
  }

  private draw(): void {
    if (this.bar) {
      this.bar.update(0);
      return;
    }
    const format = (): string => (this.step ? barLine(this.step, process.stderr.columns || 80) : "");
    this.bar = new SingleBar({ format, clearOnComplete: true, linewrap: true });
    this.bar.start(1, 0);
  }
}

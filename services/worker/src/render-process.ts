import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { type Task, TaskFailure } from "@framefarm/agent";
import type { ProbeReport } from "@framefarm/contracts";
import { RenderMessage, type RenderRequest } from "./render-protocol.ts";

const ENTRY = fileURLToPath(new URL("./render-child.js", import.meta.url));
/** As for the framefarm command: scripts chain thousands of filters. */
const STACK_FLAG = "--stack-size=7000";
const KEPT_ERROR_OUTPUT = 2000;

/**
 * A child process that evaluates scripts and decodes media, one request at a time. It gets none of the worker's
 * environment, so no credentials; and whatever it does, the worker's event loop stays free to renew its locks.
 */
export class RenderProcess {
  private child: ChildProcess;
  private errorOutput = "";
  private running: { readonly watchdog: NodeJS.Timeout; kill(reason: unknown): void } | undefined;

  constructor(private readonly stallSeconds: number) {
    this.child = this.spawn();
  }

  private spawn(): ChildProcess {
    // setpriv has the kernel kill it if the worker dies, even in the middle of native code. Detached, it does not
    // get the terminal's Ctrl-C before the worker can hand its task back.
    const child = spawn("setpriv", ["--pdeathsig", "KILL", process.execPath, STACK_FLAG, ENTRY], {
      env: {
        PATH: process.env.PATH,
        LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH,
        FRAMEFARM_IO: process.env.FRAMEFARM_IO,
        FRAMEFARM_IO_DIRECT: process.env.FRAMEFARM_IO_DIRECT,
      },
      stdio: ["ignore", "ignore", "pipe", "ipc"],
      detached: true,
    });
    const keep = (text: unknown): void => {
      this.errorOutput = `${this.errorOutput}${text}`.slice(-KEPT_ERROR_OUTPUT);
    };
    child.stderr?.on("data", keep);
    return child.on("error", keep);
  }

  async run(request: RenderRequest, { signal, onProgress, note }: Task): Promise<ProbeReport | undefined> {
    signal.throwIfAborted();
    if (!this.child.connected || this.child.killed) this.child = this.spawn();
    this.errorOutput = "";
    const { child } = this;
    const ended = new AbortController();
    try {
      return await new Promise<ProbeReport | undefined>((resolve, reject) => {
        const kill = (reason: unknown): void => {
          child.kill("SIGKILL");
          reject(reason);
        };
        const watchdog = setTimeout(
          () => kill(new Error(`the render made no progress for ${this.stallSeconds} s`)),
          this.stallSeconds * 1000,
        );
        this.running = { watchdog, kill };
        const onMessage = (raw: unknown): void => {
          const { data: message } = RenderMessage.safeParse(raw);
          watchdog.refresh();
          if (message && message.kind !== "progress") message.notes.forEach(note);
          if (!message) kill(new Error("the render process sent a malformed message"));
          else if (message.kind === "progress") onProgress(message.frames);
          else if (message.kind === "done") resolve(message.plan);
          else reject(new TaskFailure({ location: undefined, ...message }));
        };
        const onClose = (code: number | null, killer: string | null): void => {
          const how = killer ? `was killed by ${killer}` : `exited with status ${code}`;
          reject(new Error(`the render process ${how}. ${this.errorOutput}`.trim()));
        };
        child.on("message", onMessage).on("close", onClose);
        signal.addEventListener("abort", () => kill(signal.reason), { signal: ended.signal });
        ended.signal.addEventListener("abort", () => {
          clearTimeout(watchdog);
          child.off("message", onMessage).off("close", onClose);
        });
        child.send(request);
      });
    } finally {
      this.running = undefined;
      ended.abort();
    }
  }

  /** A process that is reading, as when it indexes a long film, has not stalled. */
  noteActivity(): void {
    this.running?.watchdog.refresh();
  }

  /** Kills the process, so that no script can catch the error; a request that is running fails with it. */
  abandon(reason: Error): void {
    if (this.running) this.running.kill(reason);
    else this.child.kill("SIGKILL");
  }

  async close(): Promise<void> {
    if (this.child.exitCode === null && this.child.signalCode === null && this.child.kill("SIGKILL"))
      await once(this.child, "exit");
  }
}

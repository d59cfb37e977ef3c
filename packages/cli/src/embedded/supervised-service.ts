import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { DEFAULT_GRACE_SECONDS } from "@framefarm/contracts/settings";
import type { ServiceName } from "../commands/service.ts";
import { aborted, say } from "../exit.ts";
import { hasExited, spawnTied, stopChild } from "./child.ts";

const COMMAND = fileURLToPath(new URL("../../bin/framefarm.js", import.meta.url));
/** As in the command's first line; its code cache fits no other flags. */
const STACK_FLAG = "--stack-size=7000";
const RESTART_MILLISECONDS = 1000;
const HAND_BACK_SECONDS = 10;

/** One service as a child process, started again whenever it dies after having been ready. */
export class SupervisedService {
  /** Rejects if the first start fails. */
  readonly ready: Promise<void>;
  private child: ChildProcess;
  private restart: NodeJS.Timeout | undefined;
  private wanted = false;

  /** `log` is a file descriptor. */
  constructor(
    private readonly name: ServiceName,
    private readonly env: NodeJS.ProcessEnv,
    private readonly log: number,
  ) {
    this.child = this.spawn();
    this.ready = new Promise((resolve, reject) => {
      this.child.once("message", () => {
        this.wanted = !this.child.killed;
        resolve();
      });
      this.child
        .once("error", reject)
        .once("exit", () => reject(new Error(`the ${name} did not start; its log says why`)));
    });
  }

  private spawn(): ChildProcess {
    // Orphaned, it could only wait in vain for the API or the database, which die with it.
    const child = spawnTied([process.execPath, STACK_FLAG, COMMAND, this.name], "KILL", {
      env: this.env,
      stdio: ["ignore", this.log, this.log, "ipc"],
    });
    return child.once("exit", (code, signal) => {
      if (!this.wanted) return;
      say(`The ${this.name} ended (${signal ?? `status ${code}`}); starting it again.`);
      this.restart = setTimeout(() => {
        this.child = this.spawn();
      }, RESTART_MILLISECONDS);
    });
  }

  /** An agent finishes its task first, within its own grace, unless `hurry` aborts. */
  async stop(hurry: AbortSignal): Promise<void> {
    this.wanted = false;
    clearTimeout(this.restart);
    const { child } = this;
    if (!hurry.aborted && !hasExited(child) && child.kill("SIGTERM")) {
      const grace = Number(this.env.FRAMEFARM_GRACE_SECONDS || DEFAULT_GRACE_SECONDS) * 1000;
      await Promise.race([once(child, "exit"), aborted(hurry), sleep(grace, undefined, { ref: false })]);
    }
    await stopChild(child, "SIGINT", HAND_BACK_SECONDS);
  }
}

import { type ChildProcess, spawn } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { Duplex } from "node:stream";
import { fileURLToPath } from "node:url";
import { type Task, TaskFailure } from "@framefarm/agent";
import type { ProbeReport, ProfileRow } from "@framefarm/contracts";
import { LAUNCHER } from "@framefarm/native";
import { INPUT_FOLDER } from "./input-protocol.ts";
import { type MemoryLimits, MemoryWatch, tellsOfRefusedMemory } from "./memory-watch.ts";
import type { PreviewWork } from "./preview-protocol.ts";
import { RenderMessage, type RenderRequest } from "./render-protocol.ts";
import type { Sandbox } from "./sandbox.ts";

const ENTRY = fileURLToPath(new URL("../dist/bundle/render-child.start.cjs", import.meta.url));
/** As for the framefarm command: scripts chain thousands of filters. */
const STACK_FLAG = "--stack-size=7000";
/** V8 follows its last words with a long stack trace. */
const KEPT_ERROR_OUTPUT = 16_000;
const TOLD_ERROR_OUTPUT = 2000;
/** The descriptors on which it asks for inputs, after the standard three and the one for messages. */
const LINKS = [4, 5, 6, 7, 8, 9, 10, 11];

type Errand = Pick<Task, "signal" | "onProgress" | "onActivity" | "note"> & {
  readonly assignment: { readonly memoryMb: number };
  readonly onFirstFrame?: () => void;
};

interface Running {
  readonly task: Errand;
  resolve(plan: ProbeReport | undefined): void;
  reject(reason: unknown): void;
}

/**
 * A confined child that evaluates one job's script and decodes its media, one request at a time. It gets none of the
 * worker's environment, so no credentials; and whatever it does, the worker's event loop stays free to renew its locks.
 */
export class RenderProcess {
  /** It may only read here. */
  readonly inputFolder: string;
  /** The only place where it may write. */
  readonly scratchFolder: string;
  /** Connected sockets, as it may make none of its own. */
  readonly links: readonly Duplex[];
  readonly ended: Promise<void>;
  /** False once it has been killed or has ended. */
  usable = true;
  private readonly child: ChildProcess;
  private readonly memory: MemoryWatch;
  /** Of the request that was last done. */
  profile: readonly ProfileRow[] | undefined;
  private errorOutput = "";
  private running: Running | undefined;

  constructor(sandbox: Sandbox, folder: string, limits: MemoryLimits, urgent: boolean = false) {
    this.inputFolder = join(folder, INPUT_FOLDER);
    this.scratchFolder = join(folder, "scratch");
    for (const path of [this.inputFolder, this.scratchFolder]) mkdirSync(path, { recursive: true, mode: 0o700 });
    // Its job, and so its limit, is not known yet. The heap may have the most, and counts as resident memory.
    const node = [process.execPath, STACK_FLAG, `--max-old-space-size=${limits.mostMb}`, ENTRY];
    this.child = spawn(LAUNCHER, [...sandbox.launcherOptions(this), ...(urgent ? ["--urgent"] : []), "--", ...node], {
      cwd: this.scratchFolder,
      env: {
        PATH: process.env.PATH,
        LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH,
        ...sandbox.ioSettings,
        FRAMEFARM_LINKS: LINKS.join(" "),
        TMPDIR: this.scratchFolder,
        // OpenCL drivers keep compiled kernels there.
        XDG_CACHE_HOME: this.scratchFolder,
        // Node does not start if it is refused the system's.
        OPENSSL_CONF: "/dev/null",
      },
      stdio: ["ignore", "ignore", "pipe", "ipc", ...LINKS.map(() => "pipe" as const)],
    });
    const keep = (text: unknown): void => {
      this.errorOutput = `${this.errorOutput}${text}`.slice(-KEPT_ERROR_OUTPUT);
    };
    this.memory = new MemoryWatch(this.child.pid, limits, (failure) => this.kill(failure));
    this.child.on("error", keep).stderr?.on("data", keep);
    // A process that could not be started for lack of descriptors has no streams.
    this.links = (this.child.stdio ?? []).slice(LINKS[0]).filter((stream) => stream instanceof Duplex);
    for (const link of this.links) link.on("error", () => link.destroy());
    this.child.on("message", (raw) => this.hear(raw)).on("exit", () => this.endGroup());
    this.ended = new Promise((resolve) => {
      this.child.on("close", (code, signal) => {
        this.kill(this.causeOfDeath(code, signal));
        resolve();
      });
    });
  }

  async run(request: RenderRequest | PreviewWork, task: Errand): Promise<ProbeReport | undefined> {
    const { signal, assignment } = task;
    signal.throwIfAborted();
    this.memory.allow(assignment.memoryMb);
    const cancel = (): void => this.kill(signal.reason);
    signal.addEventListener("abort", cancel);
    try {
      return await new Promise<ProbeReport | undefined>((resolve, reject) => {
        this.running = { task, resolve, reject };
        this.child.send(request);
      });
    } finally {
      this.running = undefined;
      this.errorOutput = "";
      signal.removeEventListener("abort", cancel);
    }
  }

  /** A process that is reading, as when it indexes a long film, has not stalled. */
  noteActivity(): void {
    this.running?.task.onActivity();
  }

  /** A request that is running fails with `reason`. */
  kill(reason: unknown = new Error("the render process was stopped")): void {
    this.running?.reject(reason);
    this.usable = false;
    this.memory.stop();
    if (this.child.pid !== undefined) this.child.kill("SIGKILL");
  }

  /** Ends what it has started, which cannot leave its process group. */
  private endGroup(): void {
    this.usable = false;
    for (const link of this.links) link.destroy();
    try {
      if (this.child.pid !== undefined) process.kill(-this.child.pid, "SIGKILL");
    } catch {
      // The group is empty.
    }
  }

  private hear(raw: unknown): void {
    const { running } = this;
    const { data: message } = RenderMessage.safeParse(raw);
    if (!message) this.kill(new Error("the render process sent a malformed message"));
    if (!message || !running) return;
    running.task.onActivity();
    if (message.kind === "started") running.task.onFirstFrame?.();
    if (message.kind === "progress") running.task.onProgress(message.frames);
    if (!("notes" in message)) return;
    message.notes.forEach(running.task.note);
    this.memory.check();
    if (message.kind === "done") this.profile = message.profile;
    if (message.kind === "done") running.resolve(message.plan);
    else if (!message.permanent && tellsOfRefusedMemory(message.message))
      this.kill(this.memory.failure(message.message));
    else this.kill(new TaskFailure({ location: undefined, ...message }));
  }

  private causeOfDeath(code: number | null, signal: NodeJS.Signals | null): Error {
    if (signal === "SIGKILL" && this.memory.sawOomKill) return this.memory.failure("the kernel killed it");
    if (signal !== "SIGKILL" && tellsOfRefusedMemory(this.errorOutput))
      return this.memory.failure("an allocation failed");
    const how = signal ? `was killed by ${signal}` : `exited with status ${code}`;
    return new Error(`the render process ${how}. ${this.errorOutput.slice(-TOLD_ERROR_OUTPUT)}`.trim());
  }
}

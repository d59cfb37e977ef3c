import { execFileSync } from "node:child_process";
import { tmpdir } from "node:os";
import { fileURLToPath } from "node:url";
import { type AgentSettings, type Environment, type Logger, SettingsError } from "@framefarm/contracts";
import type { FoundPlugin } from "@framefarm/core";
import { addon, LAUNCHER } from "@framefarm/native";
import { z } from "zod";
import { type Grants, grantOver, hasOpenCl, sharedGrants } from "./grants.ts";

/** `landlock` is its ABI version, or 0. */
const KernelSupport = z.object({ landlock: z.int().min(0), seccomp: z.boolean() });
export type KernelSupport = z.infer<typeof KernelSupport>;

const TCP_ABI = 4;
const SCOPE_ABI = 6;

export function kernelSupport(): KernelSupport {
  return KernelSupport.parse(JSON.parse(execFileSync(LAUNCHER, ["--support"], { encoding: "utf8" })));
}

/** Decides how a worker's render processes are confined, and knows what that leaves open. */
export class Sandbox {
  /** The variables that a render process reads. */
  readonly ioSettings: Environment;
  private readonly used: KernelSupport;
  private readonly uring: boolean;
  private readonly options: readonly string[];
  private readonly gaps: readonly string[];

  /** Throws SettingsError if confinement is required and would have a gap. */
  constructor(settings: AgentSettings, plugins: readonly FoundPlugin[], support: () => KernelSupport = kernelSupport) {
    const { FRAMEFARM_SANDBOX: mode, FRAMEFARM_IO, FRAMEFARM_IO_DIRECT } = settings;
    // Its libraries must be loaded here to be granted.
    addon();
    const grants = sharedGrants(settings, plugins);
    this.ioSettings = { FRAMEFARM_IO, FRAMEFARM_IO_DIRECT };
    this.used = mode === "off" ? { landlock: 0, seccomp: false } : support();
    this.uring = FRAMEFARM_IO === "uring";
    this.gaps = mode === "off" ? ["FRAMEFARM_SANDBOX is off"] : this.findGaps(settings, grants);
    if (mode === "require" && this.gaps.length > 0)
      throw new SettingsError(`FRAMEFARM_SANDBOX is require, but ${this.gaps.join("; and ")}`);
    this.options = [
      ...["--parent", String(process.pid), "--landlock", String(this.used.landlock)],
      ...(this.used.seccomp ? ["--seccomp"] : []),
      ...(this.uring ? ["--uring"] : []),
      ...(hasOpenCl() ? ["--children"] : []),
      ...Object.entries(grants).flatMap(([access, paths]) => paths.flatMap((path) => [`--${access}`, path])),
    ];
  }

  get whole(): boolean {
    return this.gaps.length === 0;
  }

  launcherOptions(own: { readonly inputFolder: string; readonly scratchFolder: string }): string[] {
    return [...this.options, "--read", own.inputFolder, "--write", own.scratchFolder];
  }

  /** Says what enforces each limit. */
  report(log: Pick<Logger, "info" | "warn">): void {
    const { landlock, seccomp } = this.used;
    const sandbox = {
      landlockAbi: landlock,
      files: landlock > 0 ? "Landlock" : "nothing",
      network: seccomp && !this.uring ? "seccomp" : landlock >= TCP_ABI ? "Landlock, TCP only" : "nothing",
      signals: landlock >= SCOPE_ABI ? "Landlock" : seccomp ? "seccomp" : "nothing",
      systemCalls: seccomp ? "seccomp" : "nothing",
    };
    if (this.gaps.length === 0) log.info({ sandbox }, "render processes are confined");
    else log.warn({ sandbox }, `render processes are not fully confined: ${this.gaps.join("; ")}`);
  }

  private findGaps({ STORAGE_URL, FRAMEFARM_WORK_DIR = tmpdir() }: AgentSettings, grants: Grants): string[] {
    const gaps: string[] = [];
    if (this.used.landlock === 0) gaps.push("the kernel offers no Landlock, so they reach all of the worker's files");
    if (!this.used.seccomp) gaps.push("the kernel offers no seccomp filters, so they can open sockets");
    else if (this.uring) gaps.push("FRAMEFARM_IO is uring, through which they can open sockets");
    const storage = STORAGE_URL.startsWith("file:") ? fileURLToPath(STORAGE_URL) : STORAGE_URL;
    const folders = storage.startsWith("s3://") ? [FRAMEFARM_WORK_DIR] : [FRAMEFARM_WORK_DIR, storage];
    for (const folder of folders) {
      const granted = grantOver(grants, folder);
      if (granted) gaps.push(`${folder} lies within ${granted}, which they may read`);
    }
    return gaps;
  }
}

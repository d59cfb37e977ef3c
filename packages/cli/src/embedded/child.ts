import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";

/**
 * Starts a process that cannot outlive this one: the kernel sends it `deathSignal`, even if this one is killed. It is
 * in a process group of its own, so a Ctrl-C reaches only this one, which stops its children in order.
 */
export function spawnTied(
  command: readonly string[],
  deathSignal: string,
  options: SpawnOptions,
  privileges: readonly string[] = [],
): ChildProcess {
  return spawn("setpriv", [...privileges, "--pdeathsig", deathSignal, "--", ...command], {
    ...options,
    detached: true,
  });
}

export function hasExited(child: ChildProcess): boolean {
  return child.pid === undefined || child.exitCode !== null || child.signalCode !== null;
}

export async function stopChild(child: ChildProcess, signal: NodeJS.Signals, graceSeconds: number): Promise<void> {
  if (hasExited(child)) return;
  const force = setTimeout(() => child.kill("SIGKILL"), graceSeconds * 1000);
  child.kill(signal);
  await once(child, "exit");
  clearTimeout(force);
}

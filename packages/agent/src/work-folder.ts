import { once } from "node:events";
import { readFileSync } from "node:fs";
import { lstat, mkdir, mkdtemp, open, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { connect, createServer } from "node:net";
import { hostname } from "node:os";
import { join } from "node:path";
import type { Logger } from "@framefarm/contracts";

const NAME = /^framefarm-(worker|stitcher)-\w{6}$/;
/** The owner listens on it. Unlike a process id, that holds across containers and restarts, and while it is frozen. */
const SOCKET = "owner.sock";
/** Written once the owner listens. On a shared file system, another machine's socket would seem dead. */
const MACHINE = "machine";

export interface WorkFolder {
  readonly path: string;
  remove(): Promise<void>;
}

/** The name outlasts a reboot, and the boot's id is common to all containers. */
const machineNames = (): string[] => [hostname(), readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim()];

/** A socket's address has room for 107 bytes, which a folder's path may exceed. */
const socketIn = ({ fd }: { readonly fd: number }): string => `/proc/self/fd/${fd}/${SOCKET}`;

/** Makes an agent's own folder in `parent`, after removing those that dead agents of this machine left there. */
export async function claimWorkFolder(parent: string, role: "worker" | "stitcher", log: Logger): Promise<WorkFolder> {
  await mkdir(parent, { recursive: true });
  for (const name of await readdir(parent)) {
    const folder = join(parent, name);
    if (!NAME.test(name) || !(await isAbandoned(folder).catch(() => false))) continue;
    await removeFolder(folder).then(
      () => log.info({ folder }, "removed the folder of a dead agent"),
      (err: unknown) => log.warn({ err, folder }, "cannot remove the folder of a dead agent"),
    );
  }

  const path = await mkdtemp(join(parent, `framefarm-${role}-`));
  const handle = await open(path);
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    await once(server.listen(socketIn(handle)), "listening");
    await writeFile(join(path, MACHINE), machineNames().join("\n"));
  } catch (err) {
    log.warn({ err, folder: path }, "if this agent is killed, its folder will stay");
  }
  return {
    path,
    async remove() {
      await removeFolder(path);
      await new Promise((closed) => server.close(closed));
      await handle.close();
    },
  };
}

async function isAbandoned(folder: string): Promise<boolean> {
  const stats = await lstat(folder);
  if (!stats.isDirectory() || stats.uid !== process.getuid?.()) return false;
  const names = (await readFile(join(folder, MACHINE), "utf8")).split("\n");
  if (!machineNames().some((name, i) => name === names[i])) return false;
  const handle = await open(folder);
  const socket = connect(socketIn(handle));
  try {
    await once(socket, "connect");
    return false;
  } catch (error) {
    return error instanceof Error && "code" in error && (error.code === "ECONNREFUSED" || error.code === "ENOENT");
  } finally {
    socket.destroy();
    await handle.close();
  }
}

/** What shows whose it is goes last, so that the next agent can finish a removal that was cut short. */
async function removeFolder(folder: string): Promise<void> {
  const everything = { recursive: true, force: true };
  for (const name of await readdir(folder).catch(() => []))
    if (name !== MACHINE && name !== SOCKET) await rm(join(folder, name), everything);
  await rm(folder, everything);
}

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { HOME } from "./folders.ts";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
const COMMAND = `${ROOT}node_modules/.bin/framefarm`;

/** Starts a program with none of the user's settings. `stdout` and `stderr` fill as it runs. */
export function launch(program, args, { cwd = HOME, env = {}, ...options } = {}) {
  const base = { PATH: process.env.PATH, HOME, AWS_EC2_METADATA_DISABLED: "true" };
  const child = spawn(program, args, { cwd, env: { ...base, ...env }, stdio: ["ignore", "pipe", "pipe"], ...options });
  const blocks = [];
  const running = {
    child,
    stderr: "",
    get bytes() {
      return Buffer.concat(blocks);
    },
    get stdout() {
      return this.bytes.toString();
    },
    ended: once(child, "close").then(([status]) => Object.assign(running, { status })),
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return running.ended;
    },
    /** Waits until standard error holds `text`. */
    saying: (text) =>
      until(() => {
        if (running.stderr.includes(text)) return true;
        if (child.exitCode !== null) throw new Error(`${program} ${args[0]} ended:\n${running.stderr}`);
        return false;
      }),
  };
  child.stdout.on("data", (block) => blocks.push(block));
  child.stderr.on("data", (text) => {
    running.stderr += text;
  });
  return running;
}

export const startFramefarm = (args, options) => launch(COMMAND, args, options);
export const framefarm = (args, options) => startFramefarm(args, options).ended;

/** Polls until `check` gives something. */
export async function until(check, seconds = 70) {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; ) {
    const result = await check();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  throw new Error(`after ${seconds} s, still not: ${check}`);
}

/** The living processes, zombies left out. */
export function processes() {
  const rows = execFileSync("ps", ["-eo", "pid=,ppid=,stat=,args="], { encoding: "utf8" }).trim().split("\n");
  const all = rows.map((row) => /(\d+) +(\d+) +(\S+) +(.*)/.exec(row));
  return all
    .filter((row) => !row[3].startsWith("Z"))
    .map((row) => ({ pid: Number(row[1]), parent: Number(row[2]), args: row[4] }));
}

export function descendants(pid, all = processes()) {
  return all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...descendants(child.pid, all)]);
}

// npm's `postinstall`: keeps the addon that the package carries if it loads on this machine, and else compiles it.

import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { COMPILING, installCommand, missingOf, RUNNING } from "../system-packages.js";
import { compile } from "./compile.js";

const ROOT = join(import.meta.dirname, "../..");
const TRIAL = `
  import { execFileSync } from "node:child_process";
  import { addon, LAUNCHER } from "./dist/packages/native/dist/index.js";
  try {
    addon();
    execFileSync(LAUNCHER, ["--support"], { stdio: "pipe" });
  } catch (error) {
    console.log(error.message);
    process.exitCode = 1;
  }`;

/** In a process of its own, which an addon for another machine may crash. @returns {string | undefined} */
function whyItCannotLoad() {
  const env = { LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH, PATH: process.env.PATH };
  const trial = spawnSync(process.execPath, ["--input-type=module", "-e", TRIAL], { cwd: ROOT, env, encoding: "utf8" });
  return trial.status === 0 ? undefined : trial.stdout.trim() || trial.stderr.trim() || `it ended with ${trial.signal}`;
}

function install() {
  if (process.platform !== "linux") throw new Error("Framefarm runs on Linux only.");
  const problem = whyItCannotLoad();
  if (problem !== undefined) {
    console.error(`Framefarm's built addon does not load here: ${problem}`);
    const missing = missingOf(COMPILING);
    if (missing.length > 0)
      throw new Error(`To have it compiled for this system, run this and install again:\n  ${installCommand(missing)}`);
    console.error("Compiling it, which takes a few minutes.");
    compile(join(ROOT, "dist"));
    const remaining = whyItCannotLoad();
    if (remaining !== undefined) throw new Error(`The compiled addon does not load either: ${remaining}`);
  }
  const lacking = missingOf(RUNNING);
  if (lacking.length > 0) console.error(`Text filters or \`framefarm up\` will need:\n  ${installCommand(lacking)}`);
}

try {
  // A checkout is built by scripts/setup.js.
  if (!existsSync(join(ROOT, "turbo.json"))) install();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}

// npm's `prepare`, the one script that runs both before packing and in the clone of a git URL. It also runs after
// `npm ci`, `npm install` and `npx` in a checkout, where there is nothing to do.

import { spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { basename } from "node:path";

const { npm_command: command = "", npm_config_local_prefix: project = "." } = process.env;
const root = process.cwd();
// npm prepares a clone twice: as the project of an `npm install` of its own, and then as a dependency.
const cloned = basename(root).startsWith("git-clone") && realpathSync(project) !== root;

if (cloned || ["pack", "publish"].includes(command)) {
  const installed = cloned && existsSync("node_modules/.bin/turbo");
  // These are meant for the outer command, not for the `npm ci` of the setup.
  const env = { ...process.env, npm_config_global: "false", npm_config_dry_run: "false", npm_config_json: "false" };
  const setup = ["scripts/setup.js", "--no-apt", ...(installed ? ["--no-npm"] : [])];
  if (spawnSync(process.execPath, setup, { stdio: "inherit", env }).status !== 0) process.exit(1);
  (await import("./assemble.js")).assemble();
}

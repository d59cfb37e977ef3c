// Installs what is missing and builds what has changed. It runs before `npm ci`, so it may import only Node itself.

import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { installSystemPackages, LIBRARIES, PURPOSES, requireSystemPackages } from "./system-packages.js";

const STAMP = "node_modules/.framefarm-lock";

/** Output goes to standard error, so that standard output is that of the command that follows the setup.
 * @param {string} command @param {string[]} args @param {Record<string, string>} [more] */
function run(command, args, more = {}) {
  const env = { ...process.env, TURBO_TELEMETRY_DISABLED: "1", DO_NOT_TRACK: "1", CHECKPOINT_DISABLE: "1", ...more };
  if (spawnSync(command, args, { stdio: ["ignore", 2, 2], env }).status !== 0)
    throw new Error(`${command} ${args.join(" ")} failed.`);
}

function setup() {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  if (major < 20 || (major === 20 && minor < 19))
    throw new Error(`Framefarm needs Node 20.19 or later; this is ${process.version}.`);
  const { values } = parseArgs({
    options: {
      for: { type: "string", default: "build" },
      "no-apt": { type: "boolean" },
      "no-npm": { type: "boolean" },
    },
  });
  const purpose = PURPOSES[values.for];
  if (!purpose) throw new Error(`--for takes ${Object.keys(PURPOSES).join(", ")}.`);
  if (values["no-apt"]) requireSystemPackages();
  else installSystemPackages(purpose());

  const lock = createHash("sha256").update(readFileSync("package-lock.json")).digest("hex");
  if (!values["no-npm"] && (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== lock)) {
    console.error("Installing npm packages.");
    run("npm", ["ci", "--include=dev", "--loglevel=error"], { PRISMA_SCHEMA_ENGINE_BINARY: "/bin/false" });
    writeFileSync(STAMP, lock);
  }

  if (!existsSync("packages/native/build")) console.error("Building; the first time takes a few minutes.");
  // A new FFmpeg must not be served the addon that was built against the old one.
  const versions = execFileSync("pkg-config", ["--modversion", ...LIBRARIES], { encoding: "utf8" });
  run("node_modules/.bin/turbo", ["run", "build", "--output-logs=errors-only", "--ui=stream"], {
    FRAMEFARM_LIBRARY_VERSIONS: versions,
    // The bundles' code caches fit one version of V8.
    FRAMEFARM_NODE_VERSION: process.version,
  });
}

try {
  process.chdir(fileURLToPath(new URL("..", import.meta.url)));
  setup();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}

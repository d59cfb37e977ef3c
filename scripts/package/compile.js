import { spawnSync } from "node:child_process";
import { mkdtempSync, renameSync, rmSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { join } from "node:path";

const BYTES_PER_COMPILER = 2 ** 30;

/** @param {string[]} args */
function cmake(...args) {
  if (spawnSync("cmake", args, { stdio: ["ignore", 2, 2] }).status !== 0)
    throw new Error("Compiling failed. Framefarm needs the libraries of Debian 12, Ubuntu 24.04 or later.");
}

/** Replaces the addon and the launcher with ones for this machine. @param {string} top The package's dist folder. */
export function compile(top) {
  const source = join(top, "packages/native");
  const headers = ["node-api-headers/include", "node-addon-api"].map((name) => join(top, "node_modules", name));
  const work = mkdtempSync(join(source, "compiling-"));
  const jobs = Math.max(1, Math.min(availableParallelism(), Math.floor(totalmem() / BYTES_PER_COMPILER)));
  try {
    const settings = [
      "-DCMAKE_BUILD_TYPE=Release",
      "-DCMAKE_CXX_FLAGS=-DBUILDING_NODE_EXTENSION",
      `-DCMAKE_JS_INC=${headers.join(";")}`,
      `-DCMAKE_LIBRARY_OUTPUT_DIRECTORY=${join(work, "Release")}`,
    ];
    cmake("-S", source, "-B", work, "-G", "Ninja", ...settings);
    cmake("--build", work, "--parallel", String(jobs));
    // Renamed, as a running farm may have the old files mapped.
    for (const name of ["framefarm.node", "framefarm-launcher"])
      renameSync(join(work, "Release", name), join(source, "build/Release", name));
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

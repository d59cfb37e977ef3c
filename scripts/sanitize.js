// Builds the addon with AddressSanitizer and UndefinedBehaviorSanitizer, and runs tests on it: those named, or else
// those of the engine and the filters.

import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** @param {string} path */
const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** @param {string} program @param {string[]} args @param {NodeJS.ProcessEnv} [env] */
function run(program, args, env) {
  const { status } = spawnSync(program, args, {
    stdio: "inherit",
    cwd: inProject(""),
    env: { ...process.env, ...env },
  });
  if (status !== 0) process.exit(status ?? 1);
}

/** @param {string} name */
const runtime = (name) => execFileSync("c++", [`-print-file-name=${name}`], { encoding: "utf8" }).trim();

const folder = inProject("packages/native/build/sanitized");
const headers = ["node-api-headers/include", "node-addon-api"].map((path) => inProject(`node_modules/${path}`));
run("cmake", [
  ...["-G", "Ninja", "-S", "packages/native", "-B", folder, `-DCMAKE_JS_INC=${headers.join(";")}`],
  // Instrumented code draws false warnings.
  "-DCMAKE_CXX_FLAGS=-O1 -g1 -w -fsanitize=address,undefined -fno-sanitize-recover=all",
]);
run("cmake", ["--build", folder]);

const named = process.argv.slice(2);
run("node_modules/.bin/vitest", ["run", ...(named.length > 0 ? named : ["packages/filters", "packages/core"])], {
  FRAMEFARM_ADDON: `${folder}/framefarm.node`,
  // Node is not built with the sanitizer, whose runtime must be loaded first. It leaks, and handles faults, by design.
  LD_PRELOAD: `${runtime("libasan.so")} ${runtime("libstdc++.so")}`,
  // LLVM, in PoCL, installs a signal stack of its own, which the sanitizer would try to unmap.
  ASAN_OPTIONS: "use_sigaltstack=0:detect_leaks=0:handle_segv=0:alloc_dealloc_mismatch=0",
  UBSAN_OPTIONS: "print_stacktrace=1",
});

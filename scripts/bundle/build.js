// build.js ENTRY [WORD...]: bundles dist/ENTRY.js of the package in the current folder, with all that it imports, into
// dist/bundle, where ENTRY.start.cjs runs it. The words are the arguments of the run that fills the code cache.

import { execFileSync } from "node:child_process";
import { copyFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { build } from "rolldown";
import { lateBuiltins } from "./late-builtins.js";
import { keepOrigins } from "./origins.js";

/** That of bin/framefarm.js and of render processes. A cache fits only the flags that it was made under. */
const STACK_FLAG = "--stack-size=7000";

const [entry = "", ...words] = process.argv.slice(2);
const folder = resolve("dist/bundle");

// V8 compares only the length of the source with a cache's, so none may outlive its chunk.
rmSync(folder, { recursive: true, force: true });
const { output } = await build({
  input: { [entry]: `dist/${entry}.js` },
  platform: "node",
  plugins: [keepOrigins(folder), lateBuiltins()],
  output: {
    dir: folder,
    format: "cjs",
    strict: true,
    // One other character makes V8 decode a whole chunk to two bytes a character.
    charset: "ascii",
    keepNames: true,
    comments: { legal: true, annotation: false, jsdoc: false },
    // What loader.cjs calls.
    postBanner: "(function (module, exports, require, __origin) {",
    postFooter: "})",
    dynamicImportInCjs: false,
    entryFileNames: "[name].cjs",
    chunkFileNames: "[name].chunk.cjs",
  },
});
// For the npm package's licence notices.
const modules = output.flatMap((chunk) => (chunk.type === "chunk" ? chunk.moduleIds : []));
const packages = new Set(modules.flatMap((path) => /^\/.*\/node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
writeFileSync(join(folder, "packages.txt"), [...packages].map((path) => `${relative(folder, path)}\n`).join(""));
copyFileSync(join(import.meta.dirname, "loader.cjs"), join(folder, "loader.cjs"));
writeFileSync(join(folder, `${entry}.start.cjs`), `require("./loader.cjs").load("./${entry}.cjs");\n`);
execFileSync(process.execPath, [STACK_FLAG, join(import.meta.dirname, "warm.cjs"), folder, entry, ...words], {
  env: { LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH },
  stdio: ["ignore", "ignore", "inherit"],
});

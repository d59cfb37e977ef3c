// Bundles the package in the current folder. Node spends about a millisecond on each module that it loads, and the
// engine has hundreds.

import { existsSync } from "node:fs";
import { defineConfig } from "rolldown";

const ENTRIES = { index: "src/index.ts", "output/output-format": "src/output/output-format.ts" };

export default defineConfig({
  input: Object.fromEntries(Object.entries(ENTRIES).filter(([, path]) => existsSync(path))),
  platform: "node",
  external: (name) => !/^(\.|\/|src\/)/.test(name),
  output: { dir: "dist", format: "esm", sourcemap: true, chunkFileNames: "[name].js" },
});

// Gathers the npm package's content in dist/, from a built checkout in the current folder. It keeps the checkout's
// layout, so the bundles, their code caches and the build's name are the same in both.

import { cpSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { notices } from "./notices.js";

const OUT = "dist";
/** The library, which the API's admission thread also loads. */
const ENGINE = ["script", "native", "core", "filters"];
const BUNDLES = ["packages/cli/dist/bundle", "services/worker/dist/bundle"];
/** The addon is built with it in a checkout; compile.js calls CMake itself. */
const BUILD_TOOL = "cmake-js";

const CODE = /\.js$|\.sha256$/;
const TYPED_CODE = /\.js$|\.sha256$|\.d\.ts$/;
/** Each path, and which of the files under it. @type {[path: string, names?: RegExp][]} */
const CONTENT = [
  ...ENGINE.map((name) => /** @type {[string, RegExp]} */ ([`packages/${name}/dist`, TYPED_CODE])),
  ...ENGINE.map((name) => /** @type {[string]} */ ([`packages/${name}/package.json`])),
  ...BUNDLES.map((path) => /** @type {[string]} */ ([path])),
  ["packages/cli/package.json"],
  ["packages/cli/bin"],
  ["packages/native/build/Release/framefarm.node"],
  ["packages/native/build/Release/framefarm-launcher"],
  ["packages/native/CMakeLists.txt"],
  ["packages/native/src", /\.(cc|h)$/],
  ["packages/sdk/include"],
  ["prisma/migrations"],
  ["services/api/package.json"],
  ["services/api/dist", CODE],
  ["services/dashboard/dist"],
  // workerBuild() hashes these.
  ["services/worker/package.json"],
  ["services/worker/dist", CODE],
];

/** @param {string} path @param {string} text */
function write(path, text) {
  mkdirSync(dirname(join(OUT, path)), { recursive: true });
  writeFileSync(join(OUT, path), text);
}

/** @param {string} folder */
const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** Copies what the engine loads outside the bundles, each package to the place that it has in the checkout. */
function copyDependencies() {
  const folders = new Set(ENGINE.map((name) => `packages/${name}`));
  for (const folder of folders) {
    for (const name of Object.keys(manifestOf(folder).dependencies ?? {})) {
      if (name.startsWith("@framefarm/") || name === BUILD_TOOL) continue;
      const found = installedFor(folder, name);
      if (!folders.has(found)) cpSync(found, join(OUT, found), { recursive: true });
      folders.add(found);
    }
  }
}

/** @param {string} folder @param {string} name @returns {string} */
function installedFor(folder, name) {
  const candidate = join(folder, "node_modules", name);
  if (statSync(candidate, { throwIfNoEntry: false })) return candidate;
  if (folder === ".") throw new Error(`${name} is not installed; run npm run setup`);
  return installedFor(dirname(folder), name);
}

export function assemble() {
  rmSync(OUT, { recursive: true, force: true });
  for (const [path, names = /./] of CONTENT)
    cpSync(path, join(OUT, path), { recursive: true, filter: (one) => names.test(one) || statSync(one).isDirectory() });
  copyDependencies();
  // In place of the workspaces' links, which a tarball cannot hold. Unlike `exports`, `main` may leave its package.
  for (const name of ENGINE) {
    const entry = `../../../packages/${name}/dist/index`;
    const stand = { name: `@framefarm/${name}`, type: "module", main: `${entry}.js`, types: `${entry}.d.ts` };
    write(`node_modules/@framefarm/${name}/package.json`, JSON.stringify(stand));
  }
  const library = ["core", "filters", "script"].map((name) => `export * from "@framefarm/${name}";\n`).join("");
  write("index.js", library);
  write("index.d.ts", library);
  write("sdk.js", "export {};\n");
  // Not the SDK's own dist, whose copies of the classes' declarations would be other types than the library's.
  write("sdk.d.ts", readFileSync("packages/sdk/src/index.ts", "utf8"));
  write("THIRD-PARTY-NOTICES.md", notices(BUNDLES));
  write("assembled", "Render processes may read all of this folder.\n");
}

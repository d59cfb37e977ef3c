// Copies the engine's declarations into dist/, so that the SDK can be installed without the engine.

import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

/** @param {string} from @param {string} to */
function copy(from, to) {
  const text = readFileSync(from, "utf8").replace(
    /"@framefarm\/(\w+)"/g,
    (_, name) => `"./${relative(dirname(to), `dist/${name}/index.js`)}"`,
  );
  mkdirSync(dirname(to), { recursive: true });
  writeFileSync(to, text);
}

for (const name of ["core", "native", "script"]) {
  const built = `../${name}/dist`;
  rmSync(join("dist", name), { recursive: true, force: true });
  for (const file of readdirSync(built, { recursive: true, encoding: "utf8" })) {
    if (file.endsWith(".d.ts")) copy(join(built, file), join("dist", name, file));
  }
}
copy("dist/index.d.ts", "dist/index.d.ts");

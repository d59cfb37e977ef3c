// warm.cjs FOLDER ENTRY [WORD...]: runs a bundle once, and writes the code cache of each chunk. V8 compiles a function
// when it is first called, so a cache made after a run holds those that a start needs.

const { readdirSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");

const [folder = "", entry = ""] = process.argv.splice(2, 2);
/** @type {typeof import("./loader.cjs")} */
const { load, chunks } = require(join(folder, "loader.cjs"));

process.on("exit", () => {
  for (const [path, { script }] of chunks) writeFileSync(`${path}.cache`, script.createCachedData());
});
for (const name of readdirSync(folder)) if (name.endsWith(".chunk.cjs")) load(`./${name}`);
load(`./${entry}.cjs`);

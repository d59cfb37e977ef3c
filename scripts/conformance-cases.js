// Prints the names of the cases that .ci/conformance asks for, from the folder of cases that it is given.

import { readFileSync } from "node:fs";
import { join } from "node:path";

/** @param {string | URL} file */
const linesOf = (file) =>
  readFileSync(file, "utf8")
    .split("\n")
    .filter((line) => line !== "" && !line.startsWith("#"));

const wanted = linesOf(new URL("../.ci/conformance", import.meta.url));
for (const group of wanted.filter((line) => !line.startsWith("!"))) {
  for (const line of linesOf(join(process.argv[2] ?? ".", `${group}.jsonl`))) {
    const { name } = JSON.parse(line);
    if (!wanted.includes(`!${name}`)) console.log(name);
  }
}

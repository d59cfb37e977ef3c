// Run in packages/native after a build. The addon's own bytes differ with the compiler and the CPU, and an installed
// package has no sources, so this records their digest for engineBuild.

import { createHash, hash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";

const sources = ["src", "../sdk/include"].flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.(cc|h)$/.test(name))
    .map((name) => `${folder}/${name}`),
);
const digest = createHash("sha256");
for (const path of ["CMakeLists.txt", ...sources.sort()])
  digest.update(`${path} ${hash("sha256", readFileSync(path))}\n`);
writeFileSync("dist/sources.sha256", `${digest.digest("hex")}\n`);

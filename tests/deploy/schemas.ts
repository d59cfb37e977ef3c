import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/command.ts";
import { folderWith } from "../support/folders.ts";

const moduleOf = ({ apiVersion, kind }) =>
  `${apiVersion.startsWith("keda.sh/") ? "@kubernetes-models/keda" : "kubernetes-models"}/${apiVersion}/${kind}`;

/**
 * What is wrong with each list of objects, by the OpenAPI schemas of Kubernetes and KEDA. Their validators pass over a
 * field that they do not know, so each object is also compiled as a literal of the type that is made from its schema.
 */
export async function schemaFaults(lists) {
  const sourceOf = (object, n) =>
    `import type { I${object.kind} as T${n} } from "${moduleOf(object)}";\n` +
    `export const object${n}: T${n} = ${JSON.stringify(object)};\n`;
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: "preserve", types: [] };
  const cwd = folderWith({
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    ...Object.fromEntries(
      Object.entries(lists).map(([name, objects]) => [`${name}.ts`, objects.map(sourceOf).join("")]),
    ),
  });
  symlinkSync(join(ROOT, "node_modules"), join(cwd, "node_modules"));
  const { stdout } = spawnSync(join(ROOT, "node_modules/.bin/tsc"), ["--pretty", "false"], { cwd, encoding: "utf8" });

  const faults = {};
  for (const [name, objects] of Object.entries(lists)) {
    faults[name] = stdout.split("\n").filter((line) => line.startsWith(`${name}.ts(`));
    for (const object of objects) {
      const { [object.kind]: Model } = await import(moduleOf(object));
      try {
        new Model(object).validate();
      } catch (error) {
        faults[name].push(`${object.kind} ${object.metadata.name}: ${error.message}`);
      }
    }
  }
  return faults;
}

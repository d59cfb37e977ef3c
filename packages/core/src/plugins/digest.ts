import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { namesIn, readPackageJson } from "./manifest.ts";

const sha256 = (data: string | Uint8Array): string => createHash("sha256").update(data).digest("hex");

/** Names and contents only: times and modes differ between machines. `above` guards against loops of links. */
function treeDigest(folder: string, above: readonly string[] = []): string {
  const real = realpathSync(folder);
  if (above.includes(real)) return "";
  const names = readdirSync(real).filter((name) => above.length > 0 || (name !== "node_modules" && name !== ".git"));
  const entries = names.sort().map((name) => {
    const path = join(real, name);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) return [`${name}/`, treeDigest(path, [...above, real])];
    return [name, stats?.isFile() ? sha256(readFileSync(path)) : ""];
  });
  return sha256(JSON.stringify(entries));
}

/** Where Node would find a package from `folder`. */
function installedFor(folder: string, name: string): string | undefined {
  const candidate = join(folder, "node_modules", name);
  if (existsSync(join(candidate, "package.json"))) return realpathSync(candidate);
  return dirname(folder) === folder ? undefined : installedFor(dirname(folder), name);
}

function dependenciesOf(folder: string): (readonly [name: string, folder: string])[] {
  const json = readPackageJson(folder);
  const mayLack = [...namesIn(json.optionalDependencies), ...namesIn(json.peerDependencies)];
  return [...namesIn(json.dependencies), ...mayLack].flatMap((name) => {
    const found = installedFor(folder, name);
    if (found === undefined && !mayLack.includes(name)) throw new Error(`its dependency ${name} is not installed`);
    return found === undefined ? [] : [[name, found] as const];
  });
}

/** The real folders of a package and of all that it depends on. */
export function packageFolders(folder: string): string[] {
  const folders = new Set([realpathSync(folder)]);
  for (const dependent of folders) for (const [, found] of dependenciesOf(dependent)) folders.add(found);
  return [...folders];
}

/** SHA-256 over a package's files and those of all that it depends on, however npm has laid them out. */
export function packageDigest(folder: string): string {
  const trees = new Map([[folder, treeDigest(folder)]]);
  const links = new Set<string>();
  // The loop also visits what it adds.
  for (const [dependent, digest] of trees) {
    for (const [name, found] of dependenciesOf(dependent)) {
      if (!trees.has(found)) trees.set(found, treeDigest(found));
      links.add(`${digest} ${name} ${trees.get(found)}`);
    }
  }
  return sha256([trees.get(folder), ...[...links].sort()].join("\n"));
}

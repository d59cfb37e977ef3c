import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { addon } from "@framefarm/native";
import { digestOf } from "./keys/digest.ts";

const OWN_PACKAGES = ["@framefarm/script", "@framefarm/native", "@framefarm/core"];
const RELATIVE_IMPORT = /^(?:import|export)\b[^;"]*"(\.\.?\/[^"]+\.js)";/gm;

/**
 * Names the code that makes pixels and packets: the language, the core, the C++ sources and the versions of the
 * libraries that are loaded. `entries` are the paths of further built modules, each directly in its package's `dist`.
 */
export function engineBuild(entries: readonly string[] = []): string {
  const { resolve } = createRequire(import.meta.url);
  const code = [...OWN_PACKAGES.map((name) => resolve(name)), ...entries].map(codeFrom);
  const nativeSources = readFileSync(join(dirname(resolve("@framefarm/native")), "sources.sha256"));
  return digestOf([code, nativeSources, addon().libraryVersions()]).slice(0, 16);
}

/** Follows imports, as `dist` may also hold what earlier builds left. package.json pins the packages that they use. */
function codeFrom(entry: string): Buffer[] {
  const contents = [readFileSync(join(dirname(entry), "../package.json"))];
  const paths = new Set([entry]);
  for (const path of paths) {
    const content = readFileSync(path);
    contents.push(content);
    for (const [, name = ""] of content.toString("latin1").matchAll(RELATIVE_IMPORT))
      paths.add(join(dirname(path), name));
  }
  return contents;
}

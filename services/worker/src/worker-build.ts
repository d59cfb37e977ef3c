import { createRequire } from "node:module";
import { engineBuild } from "@framefarm/core";

let build: string | undefined;

/** The engine's build, with the built-in filters and all that a render process runs. */
export function workerBuild(): string {
  const { resolve } = createRequire(import.meta.url);
  build ??= engineBuild([resolve("@framefarm/filters"), resolve("../dist/render-child.js")]);
  return build;
}

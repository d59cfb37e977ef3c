import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Filter } from "../filter.ts";
import type { FoundPlugin } from "./find.ts";
import { guarded } from "./guard.ts";
import { messageOf, PluginError, pluginLabel, readManifest } from "./manifest.ts";
import { nativeOperations } from "./native-kernels.ts";
import { sdkFor } from "./sdk.ts";
import { type PluginFilter, pluginsByFunction } from "./use.ts";

/**
 * Runs the plugins' code, and gives their filters. Throws PluginError. Clashes with the names of `builtIn` are found
 * here, and otherwise when a script is opened.
 */
export async function loadPlugins(
  found: readonly FoundPlugin[],
  builtIn: readonly Filter[] = [],
): Promise<PluginFilter[]> {
  const filters: PluginFilter[] = [];
  for (const plugin of found) filters.push(...(await load(plugin)));
  pluginsByFunction([...builtIn, ...filters]);
  return filters;
}

async function load(plugin: FoundPlugin): Promise<PluginFilter[]> {
  const { name, version, entry, library } = readManifest(plugin.folder);
  try {
    if (name !== plugin.name || version !== plugin.version) throw new Error(`${name}@${version} has replaced it`);
    if (!existsSync(entry)) throw new Error(`its entry ${entry} is missing`);
    const { default: start }: { default?: unknown } = await import(pathToFileURL(entry).href);
    if (typeof start !== "function") throw new Error("its entry's default export must be a function (sdk) => filters");
    const defined = new Set<unknown>();
    const filters: unknown = await start(sdkFor(plugin, nativeOperations(plugin, library), defined));
    if (!Array.isArray(filters) || !filters.every((filter): filter is Filter => defined.has(filter))) {
      throw new Error("it must return an array of what sdk.defineFilter and sdk.defineFunction make");
    }
    for (const word of filters.flatMap((filter) => [filter.name, ...filter.aliases])) {
      if (typeof word !== "string" || !/^[a-z_]\w*$/i.test(word)) {
        throw new Error(`a filter's name may hold letters, digits and _, but no digit first (got "${word}")`);
      }
    }
    return filters.map((filter) => ({ ...filter, plugin, apply: guarded(filter, plugin) }));
  } catch (error) {
    throw new PluginError(`${pluginLabel(plugin)} did not load: ${messageOf(error)}`, { cause: error });
  }
}

import { existsSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { packageDigest } from "./digest.ts";
import {
  messageOf,
  namesIn,
  PluginError,
  type PluginName,
  pluginLabel,
  readManifest,
  readPackageJson,
} from "./manifest.ts";

/** Plain data, which may be sent to another process on this machine. */
export interface FoundPlugin extends PluginName {
  readonly folder: string;
  /** SHA-256 over its files and its dependencies', in hexadecimal. */
  readonly digest: string;
}

/** The packages that npm was asked to install into `folder`, by name. None of their code runs. Throws PluginError. */
export function findPlugins(folder: string | undefined): FoundPlugin[] {
  if (!folder) return [];
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new PluginError(`FRAMEFARM_PLUGINS: there is no folder "${folder}"`);
  }
  if (!existsSync(join(folder, "package.json"))) return [];
  const plugins = namesIn(readPackageJson(folder).dependencies).map((name) => describe(folder, name));
  const twice = plugins.find(({ name }, i) => plugins.findIndex((other) => other.name === name) < i);
  if (twice) throw new PluginError(`plugin ${twice.name} is installed twice in ${folder}`);
  return plugins;
}

function describe(root: string, listed: string): FoundPlugin {
  const path = join(root, "node_modules", listed);
  if (!existsSync(path)) throw new PluginError(`plugin ${listed} is missing from ${root}; run npm install there`);
  const folder = realpathSync(path);
  const { name, version } = readManifest(folder);
  try {
    return { name, version, folder, digest: packageDigest(folder) };
  } catch (error) {
    throw new PluginError(`${pluginLabel({ name, version })}: ${messageOf(error)}`);
  }
}

import { readFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";

/** Goes up when a change to the SDK would break plugins. */
export const PLUGIN_API_VERSION = 1;

export interface PluginName {
  readonly name: string;
  readonly version: string;
}

/** A plugin or its installation is at fault, not the script: `try` does not catch it. */
export class PluginError extends Error {
  override readonly name = "PluginError";
}

export const pluginLabel = ({ name, version }: PluginName): string => `plugin ${name}@${version}`;
export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

type Fields = Readonly<Record<string, unknown>>;

function isRecord(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function readPackageJson(folder: string): Fields {
  const path = join(folder, "package.json");
  try {
    const json: unknown = JSON.parse(readFileSync(path, "utf8").replace(/^\uFEFF/, ""));
    if (isRecord(json)) return json;
    throw new Error("it is not an object");
  } catch (error) {
    throw new PluginError(`cannot read ${path}: ${messageOf(error)}`);
  }
}

/** The packages in a field such as `dependencies`. */
export const namesIn = (field: unknown): string[] => (isRecord(field) ? Object.keys(field).sort() : []);

export interface Manifest extends PluginName {
  /** Both are absolute paths. */
  readonly entry: string;
  readonly library: string | undefined;
}

export function readManifest(folder: string): Manifest {
  const { name, version, framefarm } = readPackageJson(folder);
  if (typeof name !== "string" || typeof version !== "string") {
    throw new PluginError(`${join(folder, "package.json")} needs a name and a version`);
  }
  const problem = (text: string): PluginError => new PluginError(`${pluginLabel({ name, version })}: ${text}`);
  if (!isRecord(framefarm)) {
    throw problem(`its package.json needs "framefarm": { "api": ${PLUGIN_API_VERSION}, "entry": "FILE" }`);
  }
  const { api, entry, library } = framefarm;
  if (api !== PLUGIN_API_VERSION) {
    throw problem(`framefarm.api must be ${PLUGIN_API_VERSION} for this Framefarm (got ${JSON.stringify(api)})`);
  }
  // The digest would not cover a file elsewhere.
  const inside = (field: string, file: unknown): string => {
    const path = typeof file === "string" ? resolve(folder, file) : folder;
    if (!/^(\.\.|node_modules|)(\/|$)/.test(relative(folder, path))) return path;
    throw problem(`framefarm.${field} must name a file of the package (got ${JSON.stringify(file)})`);
  };
  const { arch } = process;
  const built = isRecord(library) ? inside(`library.${arch}`, library[arch]) : library;
  return {
    name,
    version,
    entry: inside("entry", entry),
    library: built === undefined ? undefined : inside("library", built),
  };
}

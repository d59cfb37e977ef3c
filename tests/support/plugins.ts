import { findPlugins, loadPlugins } from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import { folderWith } from "./folders.ts";

/** The files of a plugin as npm installs it. `manifest` and `json` change its `framefarm` field and package.json. */
export function pluginFiles(name, code, manifest = {}, json = {}) {
  const framefarm = { api: 1, entry: "index.js", ...manifest };
  return {
    [`node_modules/${name}/package.json`]: JSON.stringify({
      name,
      version: "1.2.3",
      type: "module",
      framefarm,
      ...json,
    }),
    [`node_modules/${name}/index.js`]: code,
  };
}

/** A plugins folder in which `names` were installed. */
export function pluginsFolder(names, files) {
  const dependencies = Object.fromEntries(names.map((name) => [name, "*"]));
  return folderWith({ "package.json": JSON.stringify({ dependencies }), ...files });
}

/** An entry with one filter. `body` sees `sdk`, `clip` and `call`. */
export const filterCode = (name, body = "return clip") =>
  `export default (sdk) => [sdk.defineFilter({
    name: "${name}", summary: "", params: { clip: sdk.clip() }, create: ({ clip }, call) => { ${body} } })]`;

/** The built-in filters, and those of the plugins in `folder`. */
export const filtersWith = async (folder) => [...FILTERS, ...(await loadPlugins(findPlugins(folder), FILTERS))];

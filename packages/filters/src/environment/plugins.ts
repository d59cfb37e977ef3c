import type { Filter, FilterCall, InputFiles } from "@framefarm/core";
import { bool, defineFunction, Evaluation, inert, int, place, repeated, type Source, string } from "@framefarm/script";

/** The file names, without extension and in lower case, of the plugins whose filters are built in. */
const BUILT_IN = [
  /^(lib)?ffms2/,
  /^avextensions/,
  /^(lib)?d2vsource/,
  /^dgdecode(?!nv)/,
  /^(lib)?imageseq/,
  /^coronasequence/,
  /^(lib)?lsmashsource/,
  /^(lib)?(shibatch|timestretch)/,
  /^directshowsource/,
  /^(lib)?(temmod|tcannymod)/,
  /^(lib)?(rgtools|(removegrain|repair)t?(s|sse\d)?\.)/,
  /^tunsharp/,
  /^(lib)?nnedi3/,
  /^(lib)?resamplehq/,
  /^(lib)?convertstacked/,
  /^waveform/,
  /^(lib)?sangnom/,
  /^(lib)?bwdif/,
  /^(lib)?eedi[23](?!cl|cuda)/,
  /^(lib)?(mt_)?masktools/,
];

/** The .avsi files of a folder, in the order in which they are loaded. */
export function librariesIn(files: InputFiles, folder: string): (Source & { readonly path: string })[] {
  const names = files.filesIn(folder).filter((name) => /\.avsi$/i.test(name));
  return names.sort((a, b) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1)).map((name) => files.readText(name, folder));
}

const autoloaded = new WeakMap<object, string[]>();

export const pluginFunctions: readonly Filter[] = [
  defineFunction({
    name: "LoadPlugin",
    aliases: ["LoadCPlugin", "Load_Stdcall_Plugin"],
    summary: "Never loads code. It warns, unless the plugin's filters are built in or an operator has installed them.",
    params: { paths: repeated(string()), utf8: inert(bool(), "file names are always Unicode") },
    run: ({ paths }, { host, at }: FilterCall) => {
      for (const file of paths.map((path) => path.split(/[\\/]/).at(-1) ?? "")) {
        if (BUILT_IN.some((pattern) => pattern.test(file.toLowerCase())) || host.plugins.isInstalled(file)) continue;
        host.warn(
          `${place(at)}: the plugin "${file}" is not built in, and was not loaded; calls of its filters will fail`,
        );
      }
      return undefined;
    },
  }),
  ...["LoadVirtualDubPlugin", "LoadVFAPIPlugin"].map((name) =>
    defineFunction({
      name,
      summary: "Never loads native code; it warns.",
      params: {
        path: string(),
        filtername: inert(string(), "nothing is loaded"),
        preroll: inert(int(), "nothing is loaded"),
      },
      run: ({ path }, { host, at }: FilterCall) =>
        void host.warn(`${place(at)}: the plugin "${path}" was not loaded; calls of its filter will fail`),
    }),
  ),
  defineFunction({
    name: "AddAutoloadDir",
    summary: "Imports the .avsi files of a folder, at once. It warns if there is no such folder.",
    params: { folder: string(), toFront: inert(bool(), "of two functions with one signature, the later wins") },
    run: ({ folder: written }, { host, folder, at }: FilterCall) => {
      const found = host.files.findFolder(
        written.replace(/^(MAIN)?SCRIPTDIR/, (_, main) => (main ? host.files.home : folder)),
        folder,
      );
      if (found === undefined)
        return void host.warn(`${place(at)}: there is no folder "${written}" to load .avsi files from`);
      autoloaded.set(host, [...(autoloaded.get(host) ?? []), found]);
      return new Evaluation(librariesIn(host.files, found));
    },
  }),
  defineFunction({
    name: "ListAutoloadDirs",
    summary: "The folders given to AddAutoloadDir, one a line.",
    params: {},
    run: (_, { host }: FilterCall) => (autoloaded.get(host) ?? []).map((folder) => `${folder}\n`).join(""),
  }),
  defineFunction({
    name: "ClearAutoloadDirs",
    summary: "Empties that list; what was imported stays.",
    params: {},
    run: (_, { host }: FilterCall) => void autoloaded.delete(host),
  }),
  defineFunction({
    name: "AutoloadPlugins",
    summary: "Does nothing: folders are loaded when they are added.",
    params: {},
    run: () => undefined,
  }),
];

// Keeps bundled modules finding what lies beside their own files: the addon, migrations, threads' entries, data.

import { dirname, relative } from "node:path";
import { parseSync } from "rolldown/utils";

const MENTIONS = /import\.meta|\bimport\s*\(|__dirname|__filename/;

/** Its output calls `__origin`, which loader.cjs supplies. @param {string} folder The bundle's.
 * @returns {import("rolldown").Plugin} */
export function keepOrigins(folder) {
  return {
    name: "keep-origins",
    transform: {
      filter: { id: /^\/.*\.[cm]?js$/, code: MENTIONS },
      handler(code, id) {
        const [file, parent] = [id, dirname(id)].map((path) => JSON.stringify(relative(folder, path)));
        const [filename, folderName] = [`__origin.path(${file})`, `__origin.path(${parent})`];
        const meta = `({ url: __origin.url(${file}), filename: ${filename}, dirname: ${folderName} })`;
        const { module } = parseSync(id, code);
        const computed = module.dynamicImports.filter(
          ({ moduleRequest }) => !/["']/.test(code.charAt(moduleRequest.start)),
        );
        const edits = [
          ...module.importMetas.map(({ start, end }) => ({ start, end, text: meta })),
          ...computed.map(({ start }) => ({ start, end: start + "import".length, text: "__origin.import" })),
        ];
        let edited = code;
        for (const { start, end, text } of edits.sort((a, b) => b.start - a.start))
          edited = edited.slice(0, start) + text + edited.slice(end);
        if (module.hasModuleSyntax || !/__dirname|__filename/.test(code)) return edited;
        // After the directive, which counts only at the very start.
        const names = `var __filename = ${filename}, __dirname = ${folderName};`;
        return edited.replace(
          /^(?:#!.*\n)?(?:(?:\s|\/\/.*|\/\*[\s\S]*?\*\/)*["']use strict["'];?)?/,
          (head) => `${head};${names}`,
        );
      },
    },
  };
}

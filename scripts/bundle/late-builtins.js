// Node takes a tenth of `framefarm info`'s time to load these modules, and most commands never call them.

const DECLARATION = /\b(?:let|const) (\w+) = require\(("node:(?:child_process|crypto|v8)")\);/g;

/** Loads them on first use, where a chunk only calls their functions. @returns {import("rolldown").Plugin} */
export function lateBuiltins() {
  return {
    name: "late-builtins",
    renderChunk: (code) =>
      code.replace(DECLARATION, (declaration, name, specifier) => {
        const otherUses = code.match(new RegExp(`(?<![\\w$])${name}(?![\\w$]|\\.\\w+\\)?\\()`, "g")) ?? [];
        if (otherUses.length > 1) return declaration;
        return `const ${name} = new Proxy({}, { get: (_, member) => require(${specifier})[member] });`;
      }),
  };
}

// Runs the chunks of a bundle, with V8's code cache where that fits. The build copies this file beside them.

const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

/** @type {Map<string, { script: Script, module: { exports: unknown } }>} By path. */
const chunks = new Map();

/** What origins.js makes bundled code call. Code from a cache cannot use `import()` itself. */
const origin = {
  /** @param {string} relative */
  path: (relative) => join(__dirname, relative),
  /** @param {string} relative */
  url: (relative) => pathToFileURL(join(__dirname, relative)).href,
  /** @param {string} name @param {ImportCallOptions} [options] */
  import: (name, options) => import(name, options),
};

/** V8 itself rejects a cache made by another version or under other flags, and compiles the source. @param {string} path */
function cacheOf(path) {
  try {
    return readFileSync(`${path}.cache`);
  } catch {
    return undefined;
  }
}

const HEAP_FLAG = process.execArgv.findLast((flag) => flag.startsWith("--max-old-space-size="));

/** @param {string} source @param {string} path */
function compile(source, path) {
  // A render process's heap limit differs by machine, and so would reject every cache. V8 has sized the heap already.
  const v8 = HEAP_FLAG ? require("node:v8") : undefined;
  v8?.setFlagsFromString("--max-old-space-size=0");
  const script = new Script(source, { filename: path, cachedData: cacheOf(path) });
  if (HEAP_FLAG) v8?.setFlagsFromString(HEAP_FLAG);
  return script;
}

/** @param {string} name A chunk, as "./NAME.cjs", or anything else that `require` takes. @returns {unknown} */
function load(name) {
  if (!/^\.\/[^/]+\.cjs$/.test(name)) return require(name);
  const path = join(__dirname, name);
  const known = chunks.get(path);
  if (known) return known.module.exports;
  // Asked for text, Node reads in blocks of 8 KB.
  const script = compile(readFileSync(path).toString(), path);
  const module = { exports: {} };
  chunks.set(path, { script, module });
  script.runInThisContext()(module, module.exports, load, origin);
  return module.exports;
}
load.resolve = require.resolve;

module.exports = { load, chunks };

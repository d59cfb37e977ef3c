import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { findPlugins } from "@framefarm/core";
import { expect, test } from "vitest";
import { folderWith } from "../../../../tests/support/folders.ts";
import { pluginFiles, pluginsFolder } from "../../../../tests/support/plugins.ts";

const dependency = (at, code, json = {}) => ({
  [`${at}/package.json`]: JSON.stringify(json),
  [`${at}/index.js`]: code,
});
const plugin = pluginFiles("a", "", {}, { dependencies: { b: "*" }, optionalDependencies: { absent: "*" } });
const b = (at) => dependency(at, "b", { dependencies: { c: "*" } });
const c = (code) => dependency("node_modules/c", code, { dependencies: { a: "*" } });
const hoisted = { ...plugin, ...b("node_modules/b"), ...c("c") };
const digestOf = (files) => findPlugins(pluginsFolder(["a"], files))[0].digest;

test("plugins are found without being run", () => {
  const folder = pluginsFolder(["a", "@s/z"], { ...hoisted, ...pluginFiles("@s/z", "throw 1") });
  const digest = expect.stringMatching(/^[0-9a-f]{64}$/);
  expect(findPlugins(folder)).toEqual(
    ["@s/z", "a"].map((name) => ({ name, version: "1.2.3", folder: join(folder, "node_modules", name), digest })),
  );
  expect([undefined, "", folderWith()].flatMap((none) => findPlugins(none))).toEqual([]);
});

test("the digest does not depend on the place, the layout or other packages", () => {
  const nested = { ...plugin, ...b("node_modules/a/node_modules/b"), ...c("c"), ...dependency("node_modules/d", "") };
  expect(digestOf(nested)).toBe(digestOf(hoisted));
});

test("the digest follows each file's name and content, down to indirect dependencies", () => {
  const changes = [
    {},
    { "node_modules/a/index.js": " " },
    { "node_modules/a/data/one": "" },
    { "node_modules/a/data/two": "" },
    { "node_modules/b/index.js": "B" },
    c("C"),
    dependency("node_modules/absent", ""),
  ];
  expect(new Set(changes.map((change) => digestOf({ ...hoisted, ...change }))).size).toBe(changes.length);
});

test("a loop of links ends", () => {
  const folder = pluginsFolder(["a"], hoisted);
  symlinkSync(".", join(folder, "node_modules/a/again"));
  expect(findPlugins(folder)).toHaveLength(1);
});

test.each([
  [{}, /plugin a is missing from .*; run npm install there/],
  [{ "node_modules/a/package.json": "{" }, /cannot read .*a\/package.json/],
  [pluginFiles("a", "", {}, { version: undefined }), "needs a name and a version"],
  [pluginFiles("a", "", {}, { framefarm: undefined }), 'plugin a@1.2.3: its package.json needs "framefarm"'],
  [pluginFiles("a", "", { api: 2 }), "plugin a@1.2.3: framefarm.api must be 1 for this Framefarm (got 2)"],
  [pluginFiles("a", "", { entry: "../b.js" }), 'framefarm.entry must name a file of the package (got "../b.js")'],
  [pluginFiles("a", "", { entry: undefined }), "framefarm.entry must name a file"],
  [pluginFiles("a", "", { library: { vax: "a.so" } }), `framefarm.library.${process.arch} must name a file`],
  [plugin, "plugin a@1.2.3: its dependency b is not installed"],
])("broken package %# is named", (files, message) => {
  expect(() => findPlugins(pluginsFolder(["a"], files))).toThrow(message);
});

test("a folder that is missing is an error", () => {
  expect(() => findPlugins(join(folderWith(), "absent"))).toThrow("FRAMEFARM_PLUGINS: there is no folder");
});

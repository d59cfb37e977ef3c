import { beforeAll, expect, test } from "vitest";
import { filterCode, filtersWith, pluginFiles, pluginsFolder } from "../../../../tests/support/plugins.ts";
import { evaluate, withScript } from "../../../../tests/support/scripts.ts";

let filters;
beforeAll(async () => {
  const files = { ...pluginFiles("a", filterCode("Alpha")), ...pluginFiles("@s/b-pack", filterCode("Beta")) };
  filters = await filtersWith(pluginsFolder(["a", "@s/b-pack"], files));
});

const [A, B] = ["a", "@s/b-pack"];

test.each([
  ["Invert()", []],
  ["false ? Alpha() : last", []],
  ['Eval("Invert()").ScriptClip("Invert()")', []],
  ["alpha", [A]],
  ["Alpha().Beta()", [B, A]],
  ['Eval("Be" + "ta()")', [B]],
  ['FunctionExists("Alpha") ? Invert() : last', [A]],
  ['ScriptClip("current_frame == 99 ? Alpha() : last")', [A]],
  ['ScriptClip("Later()")\nfunction Later(clip c) { current_frame == 99 ? c.Beta() : c }', [B]],
  ["f = func(Alpha)\nScriptClip(function[f](clip c) { current_frame == 99 ? f(c) : c })", [A]],
  ['function F(clip c, int n, func f) { n == 5 ? f(c) : c }\nf1 = func(Beta)\nAnimate(0, 9, "F", 0, f1, 9, f1)', [B]],
  ['ScriptClip("""Eval("Al" + "pha()")""")', [B, A]],
  ['ScriptClip("""Apply("Al" + "pha", last)""")', [B, A]],
])("%s uses %j", (text, names) => {
  const used = withScript(`BlankClip()\n${text}`, ({ host }) => host.plugins.used, { filters });
  expect(used).toEqual(names.map((name) => ({ name, version: "1.2.3" })));
});

test.each([
  ["C:\\plugins\\BPack.dll", 0],
  ["@s/b-pack", 0],
  ["/usr/lib/libalpha.so", 0],
  ["Gamma.dll", 1],
  ["alpha/Gamma.dll", 1],
])("LoadPlugin of %s gives %i warnings", (path, count) => {
  const warnings = [];
  evaluate(`LoadPlugin("${path}")`, { filters, warn: (message) => warnings.push(message) });
  expect(warnings).toHaveLength(count);
});

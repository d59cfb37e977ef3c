import { findPlugins, loadPlugins } from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import { expect, test } from "vitest";
import { filterCode, filtersWith, pluginFiles, pluginsFolder } from "../../../../tests/support/plugins.ts";
import { evaluate, firstFrame, withScript } from "../../../../tests/support/scripts.ts";

const folderOf = (code, manifest) => pluginsFolder(["a"], pluginFiles("a", code, manifest));

test("filters know their plugin; it may be async, overload a name and call other filters", async () => {
  const found = findPlugins(
    folderOf(`export default async ({ defineFunction, defineFilter, int, clip }) => [
      defineFunction({ name: "Flip", summary: "", params: { n: int() }, run: ({ n }) => BigInt(-n) }),
      defineFilter({ name: "Flip", summary: "", params: { clip: clip() },
        create: ({ clip }, call) => call.environment.invoke("Invert", [clip], call.scope.enter(), call) })]`),
  );
  const loaded = await loadPlugins(found);
  expect(loaded.map(({ plugin }) => plugin)).toEqual([found[0], found[0]]);
  const filters = [...FILTERS, ...loaded];
  expect(firstFrame('BlankClip(1, 1, 1, "Y8", colors=[Flip(-5)]).Flip()', { filters })).toEqual([[250]]);
});

test.each([
  ["throw new Error('no licence')", "no licence"],
  ["export default () => { throw 'no licence' }", "no licence"],
  ["import './absent.js'", "Cannot find module"],
  ["export default (", "Unexpected end of input"],
  ["export const filters = []", "its entry's default export must be a function"],
  ["export default () => {}", "it must return an array of what sdk.defineFilter"],
  ["export default () => [{ name: 'A' }]", "it must return an array of what sdk.defineFilter"],
  [filterCode("3 D"), "a filter's name may hold letters"],
])("the entry %s does not load", async (code, message) => {
  await expect(filtersWith(folderOf(code))).rejects.toThrow(`plugin a@1.2.3 did not load: ${message}`);
});

test("a missing entry is named", async () => {
  await expect(filtersWith(folderOf("", { entry: "b.js" }))).rejects.toThrow(/its entry .*b\.js is missing/);
});

test.each(["invert", "StrLen", "LoadCPlugin"])("%s cannot be replaced", async (name) => {
  const folder = folderOf(filterCode(name));
  const message = `plugin a@1.2.3 defines ${name}, which is built in`;
  await expect(filtersWith(folder)).rejects.toThrow(message);
  const open = async () => evaluate("1", { filters: [...FILTERS, ...(await loadPlugins(findPlugins(folder)))] });
  await expect(open()).rejects.toThrow(message);
});

test("two plugins cannot share a name", async () => {
  const files = { ...pluginFiles("a", filterCode("Same")), ...pluginFiles("b", filterCode("SAME")) };
  await expect(filtersWith(pluginsFolder(["a", "b"], files))).rejects.toThrow(
    "plugin b@1.2.3 and plugin a@1.2.3 both define SAME",
  );
});

const FAILED = "test.avs:2:1: Bad (plugin a@1.2.3) failed";
const framesFrom = (code) => `return clip.withVideo(clip.video.with({ frame: () => { ${code} } }))`;

test.each([
  ["throw new sdk.Fault('too dark')", "Bad: too dark"],
  ["throw new Error('oops')", `${FAILED}: oops`],
  ["return clip.video", `${FAILED}: create must return a Clip`],
  ["sdk.nativeOperation('k', {}, clip.video)", `${FAILED}: nativeOperation needs framefarm.library`],
  [framesFrom("throw new Error('oops')"), `${FAILED} for frame 3: oops`],
  [framesFrom("throw new sdk.Fault('too dark')"), "Bad for frame 3: too dark"],
  [framesFrom("return {}"), `${FAILED} for frame 3: a frame must be { picture, props }`],
  ["return clip.withAudio(clip.audio.with({ fill() { throw 'oops' } }))", `${FAILED} for sample 7: oops`],
  [
    "return clip.withVideo(clip.video.through(sdk.operation('affine', () => { throw 'oops' })))",
    "plugin a@1.2.3: the parameters of affine: oops",
  ],
])("a filter that does %s is named", async (body, message) => {
  const filters = await filtersWith(folderOf(filterCode("Bad", body)));
  const use = ({ planes, audio }) => [planes(3), audio.read(7, 1)];
  expect(() => withScript("BlankClip()\nBad()", use, { filters })).toThrow(message);
});

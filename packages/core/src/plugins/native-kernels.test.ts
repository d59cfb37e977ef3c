import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { findPlugins } from "@framefarm/core";
import { beforeAll, expect, test } from "vitest";
import { ROOT } from "../../../../tests/support/command.ts";
import { folderWith } from "../../../../tests/support/folders.ts";
import { filtersWith, pluginFiles, pluginsFolder } from "../../../../tests/support/plugins.ts";
import { firstFrame, withScript } from "../../../../tests/support/scripts.ts";

/** Its output is one row that reports what the kernel was given. */
const SOURCE = `
#include <framefarm.h>
#include <stdlib.h>
static int living;
static int create(const FramefarmParam* params, size_t count, void** state, char* error) {
  const FramefarmParam* word = framefarm_param(params, count, "word", FRAMEFARM_TEXT);
  const FramefarmParam* table = framefarm_param(params, count, "table", FRAMEFARM_ARRAY);
  if (strcmp(word->data, "refuse") == 0) return framefarm_fail(error, "not that word");
  const uint16_t seen[] = {count, word->size, table->size, ((const uint16_t*)table->data)[1],
                           framefarm_param(params, count, "flag", FRAMEFARM_NUMBER)->number, ++living};
  *state = memcpy(malloc(sizeof seen), seen, sizeof seen);
  return 0;
}
static int run(const void* state, const FramefarmWork* work, char* error) {
  if (work->argument == 9) return framefarm_fail(error, "not that frame");
  uint16_t* row = memcpy(work->output.planes[0].data, state, 12);
  row[6] = work->argument;
  row[7] = work->inputs[0].planes[0].data[0] + work->inputs[1].planes[0].data[0];
  return 0;
}
static void destroy(void* state) { --living; free(state); }
static const FramefarmKernel kernels[] = {{"report", create, run, destroy}};
static FramefarmLibrary library = {FRAMEFARM_ABI, kernels, 1};
const FramefarmLibrary* framefarm_library(void) { SPOIL; return &library; }
`;

const ENTRY = `export default (sdk) => [sdk.defineFilter({
  name: "Report", summary: "",
  params: { clip: sdk.videoClip(), word: sdk.string(), kernel: sdk.optional(sdk.string(), "report"),
    keep: sdk.optional(sdk.string(), "") },
  create: ({ clip, word, kernel, keep }) => {
    const shape = { format: sdk.pixelFormatNamed("Y16"), width: 8, height: 1 };
    const params = { word, table: Uint16Array.of(1, 2, 300, 4).subarray(1), flag: true, absent: undefined };
    const report = sdk.nativeOperation(kernel, params, { ...shape, keep: [keep] });
    const inputs = (n) => [n, n + 1].map((i) => clip.video.frame(i).picture);
    const frame = (n) => ({ picture: new sdk.Picture(report, inputs(n), n), props: sdk.NO_PROPS });
    return clip.withVideo(clip.video.with({ ...shape, frame }));
  } })]`;

const unbuilt = () => pluginsFolder(["a"], pluginFiles("a", ENTRY, { library: { [process.arch]: "a.so" } }));

function built(spoil = "", ...flags) {
  const folder = unbuilt();
  const strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", `-I${ROOT}packages/sdk/include`];
  const output = ["-shared", "-fPIC", "-o", join(folder, "node_modules/a/a.so")];
  execFileSync("cc", [...strict, ...output, `-DSPOIL=${spoil}`, ...flags, "-xc", "-"], { input: SOURCE });
  return folder;
}

const CLIP = 'BlankClip(20, 4, 4, "Y8", colors=[21])';
let folder;
let filters;
beforeAll(async () => {
  folder = built();
  filters = await filtersWith(folder);
});

test("a kernel gets its parameters, inputs and argument, and is destroyed with its script", () => {
  for (const n of [2, 5]) {
    const [row] = withScript(`${CLIP}.Report("né")`, ({ planes }) => planes(n), { filters });
    expect([...row]).toEqual([3, 3, 6, 300, 1, 1, n, 42]);
  }
});

test("an operation names the library alike wherever it is installed", async () => {
  const elsewhere = folderWith();
  cpSync(folder, elsewhere, { recursive: true });
  const [here, there] = [filters, await filtersWith(elsewhere)].map((filters) =>
    withScript(`${CLIP}.Report("")`, ({ video }) => video.frame(0).picture.operation.params(), { filters }),
  );
  expect(here).toEqual(there);
  expect(here.library).toBe(`a@1.2.3#${findPlugins(folder)[0].digest}`);
});

test.each([
  ['Report("refuse")', "plugin a@1.2.3: kernel report: not that word"],
  ['Report("").Trim(9, 0)', "plugin a@1.2.3: kernel report: not that frame"],
  ['Report("", "other")', 'its library has no kernel "other", only report'],
  ['Report("", keep="Y")', "a kept plane must have the same size and type in the first input"],
])("%s fails", (call, message) => {
  expect(() => firstFrame(`${CLIP}.${call}`, { filters })).toThrow(message);
});

test.each([
  [["library.abi.version = 2"], "it was built for version 2 of framefarm.h, and this Framefarm has version 1"],
  [["", "-fpack-struct"], "its structs do not have the sizes of framefarm.h"],
  [["library.kernels = NULL"], "it lists no kernels"],
  [["", "-Dframefarm_library=other"], "it does not define framefarm_library"],
])("a library built with %j is refused", async (how, message) => {
  await expect(filtersWith(built(...how))).rejects.toThrow(
    `plugin a@1.2.3 did not load: cannot use its library: ${message}`,
  );
});

test("a missing library is named", async () => {
  await expect(filtersWith(unbuilt())).rejects.toThrow(/cannot use its library: .*a\.so/);
});

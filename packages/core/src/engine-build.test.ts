import { join } from "node:path";
import { engineBuild } from "@framefarm/core";
import { addon } from "@framefarm/native";
import { expect, test, vi } from "vitest";
import { folderWith } from "../../../tests/support/folders.ts";

const PACKAGE = {
  "package.json": "{}",
  "dist/index.js": 'import {\n  a,\n} from "./deep/a.js";\n',
  "dist/deep/a.js": 'export * from "../b.js";\n',
  "dist/b.js": "export const a = 1;\n",
};
const buildWith = (changes) => engineBuild([join(folderWith({ ...PACKAGE, ...changes }), "dist/index.js")]);

test("the build follows the code that is imported and its pinned packages, wherever it lies", () => {
  const build = buildWith({});
  expect(buildWith({ "dist/stale.js": "" })).toBe(build);
  expect(buildWith({ "dist/b.js": "export const a = 2;\n" })).not.toBe(build);
  expect(buildWith({ "package.json": '{"dependencies":{"hyphen":"2.0.0"}}' })).not.toBe(build);
});

test.each(["avcodec", "swscale", "x264", "x265", "svt-av1", "vpx", "freetype", "harfbuzz"])(
  "the build follows the version of %s",
  (library) => {
    const [build, versions] = [engineBuild(), addon().libraryVersions()];
    expect(versions[library]).toMatch(/\d/);
    const spy = vi.spyOn(addon(), "libraryVersions").mockReturnValue({ ...versions, [library]: "next" });
    const next = engineBuild();
    spy.mockRestore();
    expect(next).not.toBe(build);
  },
);

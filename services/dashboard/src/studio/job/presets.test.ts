import { expect, test } from "vitest";
import { changed, faultOf, PRESETS, presetOf } from "./presets.ts";

test.each(Object.entries(PRESETS))("%s can be written, and is recognised", (name, { output }) => {
  expect([faultOf(output), presetOf(changed(output, {}))]).toEqual([undefined, name]);
});

test.each([
  [{ container: "mkv" }, { container: "mkv", codec: "h264", crf: 20, audioCodec: "aac" }],
  [{ container: "webm" }, { container: "webm", codec: "vp9", crf: 28, audioCodec: "opus" }],
  [{ codec: "prores" }, { container: "mov", codec: "prores", crf: undefined, preset: "hq" }],
  [{ codec: "png" }, { container: "png", audioCodec: "none" }],
])("the other fields follow %j", (change, expected) => {
  expect(changed(PRESETS.Web.output, change)).toMatchObject(expected);
});

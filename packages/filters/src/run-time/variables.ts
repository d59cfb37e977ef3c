import { defineFilter, RunTimeFilter, videoClip } from "@framefarm/core";
import { bool, Fault, filePath, optional, repeated, string, textOf } from "@framefarm/script";
import { messagePainter } from "../text/message-clip.ts";
import { readFrameValues } from "./frame-values.ts";
import { show } from "./run-time-params.ts";

export const conditionalReader = defineFilter({
  name: "ConditionalReader",
  summary: "Sets a global for each frame, for the run-time filters above it, from a text file.",
  params: {
    clip: videoClip(),
    filename: filePath(),
    variablename: string(),
    show,
    condvarsuffix: optional(string(), ""),
    local: optional(bool(), false),
  },
  create: ({ clip, filename, variablename, show, condvarsuffix, local }, call) => {
    const valueAt = readFrameValues(call.host.files.readText(filename, call.folder), clip.video.frames);
    const filter = new RunTimeFilter("ConditionalReader", call);
    const set = filter.variable(variablename + condvarsuffix, local);
    const paint = show ? messagePainter(clip.video, 16, call) : undefined;
    return clip.withVideo(
      filter.video(clip.video, (n) => {
        const frame = set(valueAt(n), () => clip.video.frame(n));
        return paint?.(frame, textOf(valueAt(n))) ?? frame;
      }),
    );
  },
});

export const useVar = defineFilter({
  name: "UseVar",
  summary: "Lets the run-time filters above it see these variables, with the values that they have now.",
  params: { clip: videoClip(), names: repeated(string()) },
  create: ({ clip, names }, { scope }) => {
    const keys = names.map((name) => name.toLowerCase());
    const missing = keys.find((key) => !scope.has(key));
    if (missing !== undefined) throw new Fault(`there is no variable named '${missing}'`);
    const kept = new Map(keys.map((key) => [key, scope.get(key)]));
    return clip.withVideo(clip.video.with({ frame: (n) => scope.globals.over(kept, () => clip.video.frame(n)) }));
  },
});

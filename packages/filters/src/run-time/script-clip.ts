import { Clip, defineFilter, type Filter, RunTimeFilter, type Video, videoClip } from "@framefarm/core";
import { bool, Fault, optional, textOf, typeName, type Value } from "@framefarm/script";
import { messagePainter } from "../text/message-clip.ts";
import { local, SCRIPT_FORMS, show } from "./run-time-params.ts";

const shape = ({ width, height, format }: Video): string => `${width}x${height} ${format.name}`;

/** The picture of `value`, which must be able to stand in for `model`. */
export function videoLike(model: Video, value: Value, what: string): Video {
  if (!(value instanceof Clip) || !value.video?.frames) {
    throw new Fault(
      `${what} must be a clip with frames (got ${value instanceof Clip ? "one without" : typeName(value)})`,
    );
  }
  if (shape(value.video) !== shape(model))
    throw new Fault(`${what} must be ${shape(model)} (got ${shape(value.video)})`);
  return value.video;
}

function scriptFilters(name: string, summary: string, usesResult: boolean): Filter[] {
  return SCRIPT_FORMS.map((script) =>
    defineFilter({
      name,
      summary,
      params: { clip: videoClip(), script, show, after_frame: optional(bool(), false), local },
      create: ({ clip, script, show, after_frame, local }, call) => {
        if (show) {
          // As in AviSynth+, the script is shown instead of being run.
          const paint = messagePainter(clip.video, 48, call);
          return clip.withVideo(clip.video.with({ frame: (n) => paint(clip.video.frame(n), textOf(script)) }));
        }
        const filter = new RunTimeFilter(name, call);
        const run = filter.script(script, local);
        const video = filter.video(clip.video, (n) => {
          const early = after_frame ? clip.video.frame(n) : undefined;
          const result = run(clip, n);
          return usesResult
            ? videoLike(clip.video, result, "the script's result").frame(n)
            : (early ?? clip.video.frame(n));
        });
        return clip.withVideo(video);
      },
    }),
  );
}

export const scriptClip = scriptFilters(
  "ScriptClip",
  "Runs a script for each frame, and takes that frame from the clip that it returns.",
  true,
);
export const frameEvaluate = scriptFilters(
  "FrameEvaluate",
  "Runs a script for each frame, for the variables that it sets.",
  false,
);

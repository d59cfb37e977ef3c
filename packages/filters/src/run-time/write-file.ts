import {
  type Clip,
  clip,
  defineFilter,
  type Filter,
  type FilterCall,
  type FrameScript,
  RunTimeFilter,
  sideFilePath,
  videoClip,
} from "@framefarm/core";
import {
  bool,
  type FunctionValue,
  inert,
  named,
  optional,
  repeated,
  ScriptError,
  string,
  textOf,
  type Value,
} from "@framefarm/script";
import { local, SCRIPT_FORMS } from "./run-time-params.ts";

/** The values of `current_frame` for the lines at the start and the end. */
const [START, END] = [-1, -2];
const OPENING = -3;

interface Args {
  readonly clip: Clip;
  readonly filename: string;
  readonly expressions: readonly (string | FunctionValue)[];
  readonly append: boolean;
  readonly local: boolean | undefined;
}

/** As in AviSynth, the message of an error takes the place of the value. */
function orMessage<Result>(work: () => Result): Result | string {
  try {
    return work();
  } catch (error) {
    if (error instanceof ScriptError && error.catchable) return error.message;
    throw error;
  }
}

function open(name: string, { clip, filename, expressions, append, local }: Args, call: FilterCall) {
  const filter = new RunTimeFilter(name, call);
  const path = sideFilePath(call.host.files, filename, call.folder);
  const scripts = expressions.map((expression): FrameScript | string =>
    orMessage(() => filter.script(expression, local)),
  );
  const value = (script: FrameScript | string | undefined, n: number): Value =>
    typeof script === "function" ? orMessage(() => script(clip, n)) : script;
  filter.write(OPENING, { path, replace: !append, atEnd: false, text: "" });
  return {
    filter,
    path,
    scripts,
    value,
    line: (n: number, from: number = 0) =>
      `${scripts
        .slice(from)
        .map((script) => textOf(value(script, n)))
        .join("")}\n`,
  };
}

function eachFrame(name: string, summary: string, conditional: boolean): Filter[] {
  return SCRIPT_FORMS.map((form) =>
    defineFilter({
      name,
      summary,
      params: {
        clip: videoClip(),
        filename: named(string()),
        expressions: repeated(form),
        append: optional(bool(), true),
        flush: inert(bool(), "each line is written at once"),
        local,
      },
      create: (args, call) => {
        const { filter, path, scripts, value, line } = open(name, args, call);
        const { video } = args.clip;
        return args.clip.withVideo(
          filter.video(video, (n) => {
            const frame = video.frame(n);
            if (conditional && value(scripts[0], n) === false) return frame;
            filter.write(n, { path, replace: false, atEnd: false, text: line(n, Number(conditional)) });
            return frame;
          }),
        );
      },
    }),
  );
}

function once(name: string, summary: string, when: number): Filter[] {
  const atEnd = when === END;
  return SCRIPT_FORMS.map((form) =>
    defineFilter({
      name,
      summary,
      params: {
        clip: clip(),
        filename: named(string()),
        expressions: repeated(form),
        append: optional(bool(), atEnd),
        local,
      },
      create: (args, call) => {
        const { filter, path, line } = open(name, args, call);
        filter.write(when, { path, replace: atEnd && !args.append, atEnd, text: filter.at(when, () => line(when)) });
        return args.clip;
      },
    }),
  );
}

export const writeFile: readonly Filter[] = [
  ...eachFrame("WriteFile", "Writes a line for each frame, once, made of the values of the expressions.", false),
  ...eachFrame("WriteFileIf", "The same, unless the first expression, which is not written, is false.", true),
  ...once("WriteFileStart", "Writes a line when the script loads; `current_frame` is -1.", START),
  ...once(
    "WriteFileEnd",
    "Writes a line after the last frame; it is worked out when the script loads, with `current_frame` -2.",
    END,
  ),
];

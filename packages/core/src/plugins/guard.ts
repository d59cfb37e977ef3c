import { Fault, isStackOverflow, place, ScriptError, VerbatimFault } from "@framefarm/script";
import { Clip } from "../clip.ts";
import type { Filter } from "../filter.ts";
import { type Frame, Picture } from "../frame.ts";
import { messageOf, PluginError, type PluginName, pluginLabel } from "./manifest.ts";

function checkedFrame(frame: Frame | undefined): Frame {
  if (frame?.picture instanceof Picture && frame.props instanceof Map) return frame;
  throw new TypeError("a frame must be { picture, props }");
}

/** Makes whatever a filter throws, when it is called or later for a frame or sound, name its plugin and its line. */
export function guarded({ name, apply }: Filter, plugin: PluginName): Filter["apply"] {
  return (bound, call) => {
    const attempt = <Result>(occasion: string, work: () => Result): Result => {
      try {
        return work();
      } catch (error) {
        const complete = [ScriptError, VerbatimFault, PluginError].some((kind) => error instanceof kind);
        if (complete || isStackOverflow(error)) throw error;
        if (error instanceof Fault) throw new ScriptError(`${name}${occasion}: ${error.message}`, call.at);
        const message = `${place(call.at)}: ${name} (${pluginLabel(plugin)}) failed${occasion}: ${messageOf(error)}`;
        throw new PluginError(message, { cause: error });
      }
    };
    const result = attempt("", () => apply(bound, call));
    if (!(result instanceof Clip)) return result;
    const { video, audio }: Clip = result;
    const passesSound = bound.some((value) => value instanceof Clip && value.audio === audio);
    return new Clip(
      video?.with({
        frame: (n) => attempt(` for frame ${n}`, () => checkedFrame(video.frame(n))),
        parity: (n) => attempt(` for frame ${n}`, () => video.parity(n)),
      }),
      passesSound
        ? audio
        : audio?.with({ fill: (into, start) => attempt(` for sample ${start}`, () => audio.fill(into, start)) }),
    );
  };
}

import { outlineOf } from "../../services/dashboard/src/studio/language/outline.ts";
import { catalogOf } from "../../services/dashboard/src/studio/language/signatures.ts";

/** From `type name` or `type "name"`, as the reference writes parameters. */
function declared(name, list, facts = {}, returns = "clip") {
  const parameters = list.split(", ").map((written) => {
    const [, type, dots, quote, name] = /^(\w+)(\.*) ("?)(\w+)/.exec(written);
    return { name, type, optional: quote !== "", named: quote !== "", repeated: dots !== "", ...facts[name] };
  });
  return { name, summary: "", returns, parameters };
}

export const CATALOG = catalogOf([
  declared("Tweak", 'clip clip, float "hue", float "sat", float "bright", int "sse"', { sse: { inert: "unused" } }),
  declared("Blur", 'clip clip, float amountH, float "amountV"'),
  declared("Crop", "clip clip, int left, int top, int width, int height"),
  declared("Trim", "clip clip, int first_frame, int last_frame"),
  declared("Trim", 'clip clip, int first_frame, int "length"'),
  declared("Overlay", 'clip clip, clip overlay, int "x", int "y", string "mode"', {
    mode: { choices: ["blend", "add"] },
  }),
  declared("Dissolve", "clip first, clip... others, int overlap"),
  declared("Subtitle", 'clip clip, string text, float "x", int "text_color"'),
  declared("ColorBars", 'int "width", int "height"'),
  declared("FFVideoSource", "string source"),
  declared("Width", "clip clip", {}, "value"),
]);

/** A script in which | marks the cursor. */
export function at(marked) {
  const script = marked.replace("|", "");
  return { script, cursor: marked.indexOf("|"), context: { outline: outlineOf(script), catalog: CATALOG } };
}

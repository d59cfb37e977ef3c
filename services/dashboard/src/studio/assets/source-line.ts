import type { EditorView } from "@codemirror/view";
import { api } from "../../api/client.ts";

const WITH_SOUND = ", atrack=-1)";

/** A line that opens the file, or undefined if its kind is not known. */
export function sourceLine(name: string): string | undefined {
  const quoted = name.includes('"') ? `"""${name}"""` : `"${name}"`;
  if (/\.avsi?$/i.test(name)) return `Import(${quoted})`;
  if (/\.d2v$/i.test(name)) return `MPEG2Source(${quoted})`;
  if (/\.(png|jpe?g|bmp|tiff?|tga)$/i.test(name)) return `ImageSource(${quoted}, end=99)`;
  if (/\.(wav|flac|mp3|aac|m4a|opus|ac3)$/i.test(name)) return `FFAudioSource(${quoted})`;
  const video = /\.(mp4|m4v|mkv|mov|webm|avi|mxf|m?ts|m2ts|mpe?g|vob|wmv|flv|y4m|dv)$/i.test(name);
  return video ? `FFmpegSource2(${quoted}${WITH_SOUND}` : undefined;
}

/** Asking for the sound of a silent clip is an error, and only the farm can tell whether a clip is silent. */
export async function mendIfSilent(view: EditorView, name: string, sha256: string): Promise<void> {
  const line = sourceLine(name);
  if (!line?.endsWith(WITH_SOUND)) return;
  // If the farm cannot say, the line stays, and the editor shows any error in it.
  const check = await api.POST("/v1/checks", { body: { script: line, assets: { [name]: sha256 } } }).catch(() => {});
  if (!check?.data?.errors.some(({ message }) => message.includes("has no audio track"))) return;
  const start = view.state.doc.toString().indexOf(line);
  const to = start + line.length;
  if (start >= 0) view.dispatch({ changes: { from: to - WITH_SOUND.length, to, insert: ")" } });
}

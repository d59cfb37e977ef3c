import type { EditorView } from "@codemirror/view";
import { useState } from "react";
import { replaceScript } from "../editor/script-editor.tsx";
import type { Draft } from "../job/draft.ts";
import { baseName, decodeScript, nameForDropped, relativeName } from "./names.ts";
import { mendIfSilent, sourceLine } from "./source-line.ts";
import { type Dropped, useDrop } from "./use-drop.ts";
import { type Uploads, useUploads } from "./use-uploads.ts";

const LARGEST_SCRIPT = 4 * 2 ** 20;

interface Options {
  view: EditorView | undefined;
  missing: readonly string[];
  edit: (change: (draft: Draft) => Draft) => void;
}

export interface Intake {
  readonly uploads: Uploads;
  readonly uploaded: number;
  readonly dragging: boolean;
  readonly error: Error | undefined;
  readonly add: (files: File[]) => void;
  readonly remove: (name: string) => void;
  /** Writes the file into the script at the cursor. */
  readonly insert: (name: string, sha256: string) => void;
}

/** Decides what becomes of the files that are dropped or picked. */
export function useIntake({ view, missing, edit }: Options): Intake {
  const [error, setError] = useState<Error>();
  const [uploaded, setUploaded] = useState(0);
  const uploads = useUploads((name, sha256) => {
    edit((draft) => {
      const key = Object.keys(draft.assets ?? {}).find((one) => relativeName(one, draft.scriptPath) === name) ?? name;
      return { ...draft, assets: { ...draft.assets, [key]: sha256 } };
    });
    setUploaded((count) => count + 1);
    const line = sourceLine(name);
    if (!view || !line || view.state.doc.length > 0) return;
    replaceScript(view, `${line}\n`, line.length + 1);
    void mendIfSilent(view, name, sha256);
    edit((draft) => ({ ...draft, name: draft.name || baseName(name).replace(/\.\w+$/, "") }));
  });

  const open = async ({ path, file }: Dropped): Promise<void> => {
    if (file.size > LARGEST_SCRIPT) throw new Error(`${path} is too large to edit here; open it with Import()`);
    const script = decodeScript(new Uint8Array(await file.arrayBuffer()));
    if (view) replaceScript(view, script);
    edit((draft) => ({ ...draft, name: baseName(path).replace(/\.avs$/i, "") }));
  };
  const sort = async (files: readonly Dropped[]): Promise<void> => {
    // A script that the present one imports is an asset like any other.
    const lacked = new Set(missing.map((name) => baseName(name).toLowerCase()));
    const script = files.find(({ path }) => /^[^/]*\.avs$/i.test(path) && !lacked.has(path.toLowerCase()));
    for (const one of files) {
      if (one !== script || one.file.size > LARGEST_SCRIPT) uploads.start(nameForDropped(one.path, missing), one.file);
    }
    if (script) await open(script);
  };
  const take = (files: Promise<Dropped[]>): void => {
    setError(undefined);
    files.then(sort).catch(setError);
  };
  return {
    uploads,
    uploaded,
    error,
    dragging: useDrop(take),
    add: (files) => take(Promise.resolve(files.map((file) => ({ path: file.name, file })))),
    remove: (name) =>
      edit((draft) => {
        const { [name]: _, ...assets } = draft.assets ?? {};
        return { ...draft, assets, includes: draft.includes?.filter((one) => one !== name) };
      }),
    insert: (name, sha256) => {
      if (!view) return;
      const blank = view.state.doc.lineAt(view.state.selection.main.head).text.trim() === "";
      view.dispatch(view.state.replaceSelection((blank && sourceLine(name)) || `"${name}"`), { scrollIntoView: true });
      view.focus();
      if (blank) void mendIfSilent(view, name, sha256);
    },
  };
}

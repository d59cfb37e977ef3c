import { acceptCompletion, autocompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap, lineNumbers, placeholder, type ViewUpdate } from "@codemirror/view";
import { type ReactElement, useEffect, useEffectEvent, useRef } from "react";
import { CSP_NONCE } from "../../shell/nonce.ts";
import type { Catalog } from "../language/signatures.ts";
import { completionsAt } from "./completion.ts";
import classes from "./editor.module.css";
import { highlighting, outlineField } from "./highlighting.ts";

interface Props {
  /** Later changes go through the view, so that they can be undone. */
  initial: string;
  catalog: Catalog;
  assets: readonly string[];
  onView: (view: EditorView) => void;
  onUpdate: (update: ViewUpdate) => void;
}

export function ScriptEditor({ initial, catalog, assets, onView, onUpdate }: Props): ReactElement {
  const parent = useRef<HTMLDivElement>(null);
  const updated = useEffectEvent(onUpdate);
  const complete = useEffectEvent((state: EditorState, position: number, asked: boolean) => {
    return completionsAt({ outline: state.field(outlineField), catalog }, assets, position, asked);
  });
  const create = useEffectEvent((): EditorView => {
    const view = new EditorView({
      parent: parent.current ?? undefined,
      doc: initial,
      extensions: [
        EditorView.cspNonce.of(CSP_NONCE),
        EditorView.contentAttributes.of({ "aria-label": "Script", tabindex: "0" }),
        EditorView.lineWrapping,
        // The page takes dropped files; the editor would paste their bytes.
        EditorView.domEventHandlers({ drop: (event) => (event.dataTransfer?.files.length ?? 0) > 0 }),
        EditorView.updateListener.of((update) => updated(update)),
        EditorState.languageData.of(() => [
          { commentTokens: { line: "#" }, closeBrackets: { brackets: ["(", "[", "{", '"', '"""'] } },
        ]),
        placeholder("Write a script, drop a clip or an .avs file here, or open an example."),
        lineNumbers(),
        highlightActiveLine(),
        highlighting,
        history(),
        bracketMatching(),
        closeBrackets(),
        autocompletion({
          icons: false,
          activateOnCompletion: ({ type }) => type === "property",
          override: [({ state, pos, explicit }) => complete(state, pos, explicit)],
        }),
        // Tab does not indent, so it always leads out of the editor.
        keymap.of([{ key: "Tab", run: acceptCompletion }]),
        keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      ],
    });
    onView(view);
    return view;
  });
  useEffect(() => {
    const view = create();
    return () => view.destroy();
  }, []);
  return <div ref={parent} className={classes.editor} />;
}

/** One step of undo brings the old script back. */
export function replaceScript(view: EditorView, script: string, cursor = 0): void {
  view.dispatch({
    changes: { from: 0, to: view.state.doc.length, insert: script },
    selection: { anchor: cursor },
    annotations: isolateHistory.of("full"),
    scrollIntoView: true,
  });
}

import { RangeSetBuilder, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import { type Outline, outlineOf } from "../language/outline.ts";

export const outlineField = StateField.define<Outline>({
  create: ({ doc }) => outlineOf(doc.toString()),
  update: (outline, { docChanged, newDoc }) => (docChanged ? outlineOf(newDoc.toString()) : outline),
});

const MARKS = new Map(
  ["comment", "string", "number", "keyword", "call", "argument"].map((role) => {
    return [role, Decoration.mark({ class: `avs-${role}` })];
  }),
);

function marksOf({ tokens, calls }: Outline): DecorationSet {
  const roles = new Map<number, string>();
  for (const call of calls) {
    roles.set(call.from, "call");
    for (const { name, from } of call.args) if (name !== undefined) roles.set(from, "argument");
  }
  const marks = new RangeSetBuilder<Decoration>();
  for (const { kind, from, to } of tokens) {
    const mark = MARKS.get(roles.get(from) ?? kind);
    if (mark) marks.add(from, to, mark);
  }
  return marks.finish();
}

export const highlighting = [
  outlineField,
  EditorView.decorations.compute([outlineField], (state) => marksOf(state.field(outlineField))),
];

import { isolateHistory } from "@codemirror/commands";
import { Annotation, Transaction } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import { Button, Text } from "@mantine/core";
import { type ReactElement, useRef, useState } from "react";
import { Panel } from "../../shell/page.tsx";
import { outlineField } from "../editor/highlighting.ts";
import { type Binding, bind } from "../language/binding.ts";
import type { Catalog } from "../language/signatures.ts";
import { KnobRow } from "./knob-row.tsx";
import { type Picture, rangeOf } from "./ranges.ts";
import { clearKnob, type Edit, type Knob, knobsOf, setKnob, writeNumber } from "./rewrite.ts";
import classes from "./tuning.module.css";

/** Marks the edits of sliders, whose picture is not held back as it is during typing. */
export const tuned = Annotation.define<true>();

interface Props {
  view: EditorView;
  catalog: Catalog;
  binding: Binding | undefined;
  script: string;
  picture: Picture | undefined;
}

/** The call before the first move. Ranges come from it too, or a slider's scale would shift under the pointer. */
interface Start {
  readonly script: string;
  readonly binding: Binding;
  readonly picture: Picture | undefined;
}

export function TuningPanel({ view, catalog, binding, script, picture }: Props): ReactElement {
  const [session, setSession] = useState<{ start: Start; script: string }>();
  const gesture = useRef<{ name: string; time: number; script: string }>(undefined);
  const knobs = binding ? knobsOf(binding) : [];
  if (!binding || knobs.length === 0) {
    return (
      <Panel title="Parameters">
        <Text size="sm" c="dimmed">
          {binding && `${binding.signature.name} has no numbers to adjust. `}
          Put the cursor in a call such as Tweak(), Levels() or TUnsharp() to get a slider for each of its numbers.
        </Text>
      </Panel>
    );
  }
  const { call, signature } = binding;
  const continued = session?.script === script && session.start.binding.call.from === call.from;
  const start = continued ? session.start : { script, binding, picture };
  const startKnobs = knobsOf(start.binding);

  /** Works on the editor's present text, as events can come faster than renders. */
  const change = (name: string, editsOf: (now: Binding, knob: Knob | undefined, text: string) => Edit[]): void => {
    const outline = view.state.field(outlineField);
    const present = outline.calls.find(({ from }) => from === call.from);
    const now = present && bind({ outline, catalog }, present);
    if (!now) return;
    const text = view.state.doc.toString();
    const knob = knobsOf(now).find(({ parameter }) => parameter.name === name);
    // The history joins changes of one instant, so all the moves of one slider in a row are one step of undo.
    const same = gesture.current?.name === name && gesture.current.script === text ? gesture.current : undefined;
    const time = same?.time ?? Date.now();
    view.dispatch({
      changes: editsOf(now, knob, text),
      annotations: [tuned.of(true), Transaction.time.of(time), ...(same ? [] : [isolateHistory.of("before")])],
    });
    const cursor = view.state.selection.main.head;
    const after = view.state.field(outlineField).calls.find(({ from }) => from === call.from);
    if (after && (cursor < after.from || cursor > after.to)) view.dispatch({ selection: { anchor: after.to } });
    gesture.current = { name, time, script: view.state.doc.toString() };
    setSession({ start, script: gesture.current.script });
  };
  const resetAll = (): void => {
    const insert = start.script.slice(start.binding.call.from, start.binding.call.to);
    change("", ({ call: { from, to } }) => [{ from, to, insert }]);
  };

  const aside = (
    <Button variant="default" size="compact-xs" fz="xs" disabled={start.script === script} onClick={resetAll}>
      Reset all
    </Button>
  );
  return (
    <Panel title={`Parameters of ${signature.name}`} aside={aside}>
      <div className={classes.knobs}>
        {knobs.map((knob) => {
          const { parameter } = knob;
          const first = startKnobs.find((one) => one.parameter.name === parameter.name) ?? knob;
          const firstText = first.state === "literal" ? start.script.slice(first.span.from, first.span.to) : undefined;
          const text = "span" in knob ? script.slice(knob.span.from, knob.span.to) : undefined;
          const range = rangeOf(
            signature.name,
            parameter,
            first.state === "literal" ? first.value : undefined,
            start.picture,
          );
          const set = (value: number): void =>
            change(parameter.name, (now, one) =>
              one ? setKnob(now, one, writeNumber(value, parameter, range.step)) : [],
            );
          const reset = (): void => {
            gesture.current = undefined;
            change(parameter.name, (now, one, whole) => {
              if (!one) return [];
              return firstText === undefined ? clearKnob(whole, now, one) : setKnob(now, one, firstText);
            });
            gesture.current = undefined;
          };
          const moved = knob.state === "literal" && text !== firstText && (firstText !== undefined || parameter.named);
          return (
            <KnobRow
              key={`${call.from} ${parameter.name}`}
              {...{ knob, text, range, set }}
              reset={moved ? reset : undefined}
            />
          );
        })}
      </div>
    </Panel>
  );
}

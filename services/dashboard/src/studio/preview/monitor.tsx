import type { EditorView } from "@codemirror/view";
import type { CheckRequest } from "@framefarm/contracts/previews";
import { useDebouncedValue } from "@mantine/hooks";
import { type ReactElement, useMemo, useState } from "react";
import { type Binding, type Context, literalNumber } from "../language/binding.ts";
import { filterAt } from "../tuning/rewrite.ts";
import { TuningPanel } from "../tuning/tuning-panel.tsx";
import { useStable } from "../use-stable.ts";
import { type Comparison, PreviewPanel } from "./preview-panel.tsx";
import { type Cut, usePreview } from "./use-preview.ts";

const TYPING_PAUSE_MS = 300;

interface Props {
  view: EditorView;
  context: Context;
  cursor: number;
  request: CheckRequest;
  /** The last edit did not come from a slider. */
  typed: boolean;
  /** Counts finished uploads: one may mend a request without changing it. */
  uploaded: number;
}

function cutAt(script: string, { call, signature }: Binding): Cut {
  const lines = script.slice(0, call.from).split("\n");
  const others = call.args.filter(({ value }) => literalNumber(value) === undefined);
  return {
    name: signature.name,
    until: { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 },
    rest: [
      script.slice(0, call.from),
      call.name,
      ...others.map(({ from, to }) => script.slice(from, to)),
      script.slice(call.to),
    ].join("\0"),
  };
}

/** The picture, and the sliders of the call under the cursor. */
export function Monitor({ view, context, cursor, request, typed, uploaded }: Props): ReactElement {
  const [frame, setFrame] = useState(0);
  const [compare, setCompare] = useState<Comparison>("after");
  const binding = useMemo(() => filterAt(context, cursor), [context, cursor]);
  const cut = binding && compare !== "after" ? cutAt(request.script, binding) : undefined;
  // Each new `live` holds a new request object, which asks again if the last answer was an error.
  const live = useStable({ request, cut, uploaded });
  const [paused] = useDebouncedValue(live, TYPING_PAUSE_MS);
  const wanted = typed && paused.request.script !== request.script ? paused : live;
  const preview = usePreview(wanted.request, frame, wanted.cut);
  const picture = preview.after?.clip.video ?? undefined;
  return (
    <>
      <PreviewPanel {...{ preview, frame, setFrame, compare, setCompare }} />
      <TuningPanel {...{ view, binding, picture }} catalog={context.catalog} script={request.script} />
    </>
  );
}

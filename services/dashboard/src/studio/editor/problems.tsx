import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import type { EditorState } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import type { CheckRequest, CheckResult } from "@framefarm/contracts/previews";
import { useDebouncedValue } from "@mantine/hooks";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { CircleAlert, CircleCheck, CircleDashed } from "lucide-react";
import { type ReactElement, useEffect } from "react";
import { api, body } from "../../api/client.ts";
import { sentence } from "../../shell/states.tsx";
import classes from "./editor.module.css";
import { outlineField } from "./highlighting.ts";

const TYPING_PAUSE_MS = 400;
const RECHECK_MS = 5000;

type ScriptProblem = CheckResult["errors"][number];

export interface Check {
  /** Of the last script that was checked. */
  readonly result: (CheckResult & { readonly request: CheckRequest }) | undefined;
  /** The result is that of the script as it stands. */
  readonly current: boolean;
  readonly error: Error | null;
}

export function useCheck(request: CheckRequest): Check {
  const [settled] = useDebouncedValue(request, TYPING_PAUSE_MS);
  const { data, error, isPlaceholderData } = useQuery({
    queryKey: ["check", settled],
    queryFn: async ({ signal }) => ({
      ...(await body(api.POST("/v1/checks", { body: settled, signal }))),
      request: settled,
    }),
    enabled: settled.script.trim() !== "",
    placeholderData: keepPreviousData,
    refetchInterval: ({ state }) => (state.error || state.data?.unevaluated ? RECHECK_MS : false),
    refetchOnWindowFocus: false,
    gcTime: 0,
  });
  if (request.script.trim() === "") return { result: undefined, current: false, error: null };
  return { result: data, current: data !== undefined && settled === request && !isPlaceholderData, error };
}

/** Without the place and the quoted line, which the editor shows itself. */
export function bareMessage(message: string): string {
  return message.replace(/^.*?:\d+:\d+: /, "").replace(/\n.*\n[\s|]*\^.*/, "");
}

/** With the one that stopped the evaluation, whose name the script may have computed. */
export function missingFiles({ result }: Check): string[] {
  const reported = result?.errors.flatMap(({ message }) => /there is no file "(.+?)" among/.exec(message)?.[1] ?? []);
  return [...new Set([...(result?.missingFiles ?? []), ...(reported ?? [])])];
}

function problemsOf({ errors, warnings }: CheckResult): (ScriptProblem & Pick<Diagnostic, "severity">)[] {
  return [
    ...errors.map((problem) => ({ ...problem, severity: "error" as const })),
    ...warnings.map((problem) => ({ ...problem, severity: "warning" as const })),
  ];
}

function isOwn({ location }: ScriptProblem, { scriptPath = "script.avs" }: CheckRequest): boolean {
  return location?.file === scriptPath.split(/[\\/]/).at(-1);
}

function spanOf(state: EditorState, { location }: ScriptProblem): { from: number; to: number } {
  const line = state.doc.line(Math.max(1, Math.min(location?.line ?? 1, state.doc.lines)));
  const from = Math.min(line.from + Math.max(0, (location?.column ?? 1) - 1), line.to);
  const token = state.field(outlineField).tokens.find((one) => one.from === from);
  return { from, to: Math.min(token?.to ?? from, line.to) };
}

export function Problems({ check, view }: { check: Check; view: EditorView | undefined }): ReactElement | null {
  const { result } = check;
  useEffect(() => {
    // Marks that are already there move with the text until the next result.
    if (!view || (result && result.request.script !== view.state.doc.toString())) return;
    const own = result ? problemsOf(result).filter((problem) => isOwn(problem, result.request)) : [];
    const marks = own.map((problem): Diagnostic => {
      return { ...spanOf(view.state, problem), severity: problem.severity, message: bareMessage(problem.message) };
    });
    view.dispatch(setDiagnostics(view.state, marks));
  }, [view, result]);

  if (!view || !result || problemsOf(result).length === 0) return null;
  const visit = (problem: ScriptProblem): void => {
    view.dispatch({ selection: { anchor: spanOf(view.state, problem).from }, scrollIntoView: true });
    view.focus();
  };
  return (
    <ul className={classes.problems} aria-label="Problems">
      {problemsOf(result).map((problem) => {
        const { location, message, severity } = problem;
        const own = isOwn(problem, result.request);
        const place = location && (own ? `Line ${location.line}` : `${location.file}:${location.line}`);
        return (
          <li key={JSON.stringify(problem)}>
            <button type="button" onClick={() => (own ? visit(problem) : view.focus())}>
              <b data-severity={severity}>
                {severity === "error"
                  ? (place ?? "Error")
                  : `Warning${place ? `, ${place.replace("Line", "line")}` : ""}`}
              </b>
              <span>{bareMessage(message)}</span>
            </button>
          </li>
        );
      })}
    </ul>
  );
}

export function CheckStatus({ check: { result, current, error } }: { check: Check }): ReactElement {
  const count = result?.errors.length ?? 0;
  const [Icon, color, text] = error
    ? [CircleAlert, "retried", `Not checked. ${sentence(error)}`]
    : !result
      ? [undefined, "dimmed", ""]
      : !current
        ? [CircleDashed, "dimmed", "Checking…"]
        : count > 0
          ? [CircleAlert, "failed", count === 1 ? "1 error" : `${count} errors`]
          : result.unevaluated
            ? [CircleDashed, "retried", "Only syntax and names checked"]
            : [CircleCheck, "done", "No errors"];
  return (
    <span
      role="status"
      className={classes.status}
      style={{ color: `var(--ff-${color})` }}
      title={result?.unevaluated ?? undefined}
    >
      {Icon && <Icon size={14} />}
      {text}
    </span>
  );
}

import type { EditorView, ViewUpdate } from "@codemirror/view";
import { Button, Group, Menu, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { ChevronDown } from "lucide-react";
import { type ReactElement, useEffect, useMemo, useState } from "react";
import { api, body } from "../api/client.ts";
import { Page, Panel } from "../shell/page.tsx";
import { sentence } from "../shell/states.tsx";
import { FilesPanel } from "./assets/files-panel.tsx";
import { relativeName } from "./assets/names.ts";
import { useIntake } from "./assets/use-intake.ts";
import { outlineField } from "./editor/highlighting.ts";
import { CheckStatus, missingFiles, Problems, useCheck } from "./editor/problems.tsx";
import { replaceScript, ScriptEditor } from "./editor/script-editor.tsx";
import { SignatureHelp } from "./editor/signature-help.tsx";
import { checkRequestOf, type Draft, EMPTY_DRAFT, loadDraft, saveDraft } from "./job/draft.ts";
import { EXAMPLES } from "./job/examples.ts";
import { OutputPanel } from "./job/output-panel.tsx";
import { SubmitBar } from "./job/submit-bar.tsx";
import { outlineOf } from "./language/outline.ts";
import { type Catalog, catalogOf } from "./language/signatures.ts";
import { Monitor } from "./preview/monitor.tsx";
import classes from "./studio.module.css";
import { tuned } from "./tuning/tuning-panel.tsx";
import { useStable } from "./use-stable.ts";

const NO_FILTERS: Catalog = new Map();

async function fetchCatalog(): Promise<Catalog> {
  const entries = await body(api.GET("/v1/filters"));
  return catalogOf(entries.map((entry) => ({ ...entry, returns: entry.kind === "function" ? "value" : "clip" })));
}

export function Studio({ owner, clone }: { owner: string; clone: Draft | undefined }): ReactElement {
  const [saved] = useState(() => loadDraft(owner));
  const [draft, edit] = useState(clone ?? saved);
  const [replaced, setReplaced] = useState(clone && saved.script.trim() !== "" ? saved : undefined);
  const [kept, setKept] = useState(true);
  useEffect(() => setKept(saveDraft(owner, draft)), [owner, draft]);

  const [view, setView] = useState<EditorView>();
  const [editor, setEditor] = useState(() => ({ outline: outlineOf(""), cursor: 0, typed: false }));
  const filters = useQuery({
    queryKey: ["filters"],
    queryFn: fetchCatalog,
    staleTime: 60_000,
    structuralSharing: false,
  });
  const catalog = filters.data ?? NO_FILTERS;
  const context = useMemo(() => ({ outline: editor.outline, catalog }), [editor.outline, catalog]);
  const request = useStable(checkRequestOf(draft));
  const check = useCheck(request);
  const missing = missingFiles(check);
  const intake = useIntake({ view, missing, edit });

  const follow = ({ state }: EditorView, typed: (before: boolean) => boolean): void => {
    const [outline, cursor, script] = [state.field(outlineField), state.selection.main.head, state.doc.toString()];
    setEditor((before) => ({ outline, cursor, typed: typed(before.typed) }));
    edit((old) => (old.script === script ? old : { ...old, script }));
  };
  const updated = ({ view, docChanged, selectionSet, transactions }: ViewUpdate): void => {
    if (docChanged) follow(view, () => !transactions.some((one) => one.annotation(tuned)));
    else if (selectionSet) follow(view, (before) => before);
  };
  const replace = (next: Draft, cursor = 0): void => {
    if (!view) return;
    // Going through the examples does not push the user's own work out of reach.
    if (draft.script.trim() !== "" && !EXAMPLES.some(({ script }) => script === draft.script)) setReplaced(draft);
    for (const { name } of intake.uploads.transfers) intake.uploads.cancel(name);
    edit(next);
    replaceScript(view, next.script, cursor);
  };

  const actions = (
    <Group gap="xs">
      {replaced && (
        <Button
          variant="default"
          onClick={() => {
            replace(replaced);
            setReplaced(undefined);
          }}
        >
          Restore my draft
        </Button>
      )}
      <Button variant="default" onClick={() => replace(EMPTY_DRAFT)}>
        Clear
      </Button>
      <Menu position="bottom-end" withInitialFocusPlaceholder={false}>
        <Menu.Target>
          <Button variant="default" rightSection={<ChevronDown size={14} />}>
            Examples
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          {EXAMPLES.map(({ name, script, focus }) => (
            <Menu.Item
              key={name}
              onClick={() => replace({ ...EMPTY_DRAFT, name, script }, script.indexOf(`\n${focus}`) + 1)}
            >
              {name}
            </Menu.Item>
          ))}
        </Menu.Dropdown>
      </Menu>
    </Group>
  );
  const warnings = [
    intake.error && sentence(intake.error),
    filters.error && !filters.data && `Completion and sliders need the list of filters. ${sentence(filters.error)}`,
    !kept && "The browser has no room for this draft, so a reload would lose it.",
  ].filter(Boolean);
  const assets = draft.assets ?? {};
  return (
    <Page title="New job" aside={actions}>
      {warnings.length > 0 && (
        <Text role="alert" size="sm" c="var(--ff-retried)">
          {warnings.join(" ")}
        </Text>
      )}
      <div className={classes.studio}>
        <Panel title="Script" aside={<CheckStatus check={check} />} flush>
          <ScriptEditor
            initial={draft.script}
            catalog={catalog}
            assets={Object.keys(assets).map((name) => relativeName(name, draft.scriptPath))}
            onView={(made) => {
              setView(made);
              follow(made, () => false);
            }}
            onUpdate={updated}
          />
          <SignatureHelp context={context} cursor={editor.cursor} />
          <Problems check={check} view={view} />
        </Panel>
        <div className={classes.monitor}>
          {view && (
            <Monitor
              {...{ view, context, request }}
              cursor={editor.cursor}
              typed={editor.typed}
              uploaded={intake.uploaded}
            />
          )}
        </div>
        <div className={classes.settings}>
          <FilesPanel {...intake} {...{ assets, missing }} scriptPath={draft.scriptPath} />
          <OutputPanel draft={draft} edit={edit}>
            <SubmitBar draft={draft} check={check} transfers={intake.uploads.transfers} />
          </OutputPanel>
        </div>
      </div>
      {intake.dragging && <div className={classes.drop}>Drop to add files. An .avs file opens in the editor.</div>}
    </Page>
  );
}

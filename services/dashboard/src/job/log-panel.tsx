import type { Job, LogEntry } from "@framefarm/contracts/jobs";
import { Checkbox, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { type ReactElement, useLayoutEffect, useRef, useState } from "react";
import { api, body } from "../api/client.ts";
import { keys } from "../api/keys.ts";
import { clock } from "../shell/figures.ts";
import { colorOf } from "../shell/marks.tsx";
import { Panel } from "../shell/page.tsx";
import { Loaded } from "../shell/states.tsx";
import classes from "./job.module.css";
import { Listing, ShowMore } from "./listing.tsx";

const ENTRIES_AT_ONCE = 300;
const COLORS: Record<string, string> = { warn: colorOf("retried"), error: colorOf("failed") };

export function LogPanel({ job: { id } }: { job: Job }): ReactElement {
  const log = useQuery({
    queryKey: [...keys.details(id), "log"],
    queryFn: async ({ client, queryKey }): Promise<LogEntry[]> => {
      const known = client.getQueryData<LogEntry[]>(queryKey) ?? [];
      const query = { after: known.at(-1)?.id };
      return known.concat(await body(api.GET("/v1/jobs/{id}/logs", { params: { path: { id }, query } })));
    },
    structuralSharing: false,
  });
  const [onlyTrouble, setOnlyTrouble] = useState(false);
  const filter = (
    <Checkbox
      size="xs"
      label="Only warnings and errors"
      checked={onlyTrouble}
      onChange={(event) => setOnlyTrouble(event.target.checked)}
    />
  );
  return (
    <Panel title="Log" aside={filter} flush>
      <Loaded query={log} what="the log">
        {(entries) => <Entries entries={onlyTrouble ? entries.filter(({ level }) => level in COLORS) : entries} />}
      </Loaded>
    </Panel>
  );
}

function Entries({ entries }: { entries: readonly LogEntry[] }): ReactElement {
  const [most, setMost] = useState(ENTRIES_AT_ONCE);
  const first = Math.max(0, entries.length - most);
  const listing = useRef<HTMLElement>(null);
  const lastHeight = useRef(0);
  useLayoutEffect(() => {
    const box = listing.current;
    if (!box) return;
    // It follows new entries, unless the reader has scrolled up.
    if (box.scrollTop + box.clientHeight >= lastHeight.current - 4) box.scrollTop = box.scrollHeight;
    lastHeight.current = box.scrollHeight;
  });
  const rows = entries.slice(first);
  return (
    <Listing label="Entries of the log" ref={listing}>
      <ShowMore hidden={first} which="earlier entries" show={() => setMost(most + ENTRIES_AT_ONCE)} />
      {rows.length === 0 && (
        <Text size="sm" c="dimmed" px="sm" ff="text">
          No entries.
        </Text>
      )}
      {rows.map(({ id, at, level, message }) => (
        <div key={id} className={classes.line}>
          <time dateTime={at} title={new Date(at).toLocaleString()} className={classes.margin}>
            {clock(at)}
          </time>
          <span className={classes.text} style={{ color: COLORS[level] }}>
            {level in COLORS && `${level}: `}
            {message}
          </span>
        </div>
      ))}
    </Listing>
  );
}

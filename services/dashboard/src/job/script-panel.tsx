import type { Job, JobRequest } from "@framefarm/contracts/jobs";
import { Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { type ReactElement, useEffect, useMemo, useRef, useState } from "react";
import { api, body } from "../api/client.ts";
import { duration } from "../shell/figures.ts";
import { colorOf } from "../shell/marks.tsx";
import { Panel } from "../shell/page.tsx";
import { Loaded } from "../shell/states.tsx";
import classes from "./job.module.css";
import { Listing, ShowMore } from "./listing.tsx";
import { secondsByLine, totalSeconds, useProfile } from "./profile.ts";

const LINES_AT_ONCE = 400;

export function ScriptPanel({ job }: { job: Job }): ReactElement {
  const request = useQuery({
    queryKey: ["job-script", job.id],
    queryFn: () => body(api.GET("/v1/jobs/{id}/request", { params: { path: { id: job.id } } })),
    staleTime: Number.POSITIVE_INFINITY,
  });
  const timed = totalSeconds(useProfile(job.id).data ?? []) > 0;
  return (
    <Panel
      title="Script"
      aside={
        timed && (
          <Text size="xs" c="dimmed">
            with CPU time by line
          </Text>
        )
      }
      flush
    >
      <Loaded query={request} what="the script">
        {({ script, scriptPath }) => (
          <Script key={job.errorLocation?.line} job={job} script={script} scriptPath={scriptPath} />
        )}
      </Loaded>
    </Panel>
  );
}

function Script({ job, script, scriptPath }: { job: Job } & Pick<JobRequest, "script" | "scriptPath">): ReactElement {
  const lines = useMemo(() => script.trimEnd().split(/\r\n?|\n/), [script]);
  const profile = useProfile(job.id).data ?? [];
  const [costs, total] = [secondsByLine(profile), totalSeconds(profile)];
  // An error may lie in an imported file.
  const fault = job.errorLocation?.file === scriptPath?.split(/[\\/]/).at(-1) ? job.errorLocation : null;
  const [first, setFirst] = useState(Math.max(0, (fault?.line ?? 0) - LINES_AT_ONCE / 2));
  const [end, setEnd] = useState(first + LINES_AT_ONCE);
  const listing = useRef<HTMLElement>(null);
  useEffect(() => {
    const line = listing.current?.querySelector<HTMLElement>('[data-faulty="true"]');
    if (line) listing.current?.scrollTo(0, line.offsetTop - 120);
  }, []);
  const rows = lines.slice(first, end).map((text, i) => ({ text, number: first + i + 1 }));
  return (
    <Listing label="Lines of the script" ref={listing}>
      <ShowMore hidden={first} which="earlier lines" show={() => setFirst(Math.max(0, first - LINES_AT_ONCE))} />
      {rows.map(({ text, number }) => {
        const seconds = costs.get(number);
        const share = `${(100 * (seconds ?? 0)) / (total || 1)}%`;
        const heat = `linear-gradient(to left, color-mix(in srgb, var(--ff-rendering) 14%, transparent) ${share}, transparent 0)`;
        return (
          <div
            key={number}
            className={classes.line}
            data-faulty={number === fault?.line}
            style={{ backgroundImage: seconds ? heat : undefined }}
          >
            <span className={classes.margin} style={{ width: `${String(lines.length).length}ch` }}>
              {number}
            </span>
            <span className={classes.text}>
              {text}
              {number === fault?.line && (
                <span style={{ display: "block", color: colorOf("failed") }}>
                  {text.slice(0, Math.max(0, fault.column - 1)).replace(/\S/g, " ")}^{" "}
                  {job.error?.split("\n")[0]?.replace(/^.*?:\d+:\d+: /, "")}
                </span>
              )}
            </span>
            {seconds !== undefined && <span className={classes.margin}>{duration(seconds)}</span>}
          </div>
        );
      })}
      <ShowMore hidden={lines.length - end} which="more lines" show={() => setEnd(end + LINES_AT_ONCE)} />
    </Listing>
  );
}

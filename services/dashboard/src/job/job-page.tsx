import type { Job } from "@framefarm/contracts/jobs";
import { Button, Stack } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { SearchX } from "lucide-react";
import { type ReactElement, useRef } from "react";
import { Link } from "wouter";
import { ApiError, api, body } from "../api/client.ts";
import { keys } from "../api/keys.ts";
import { useMe } from "../api/me.ts";
import { JobButtons } from "../jobs/job-actions.tsx";
import { StateMark } from "../jobs/job-state.tsx";
import { colorOf } from "../shell/marks.tsx";
import { Page } from "../shell/page.tsx";
import { Empty, Loaded } from "../shell/states.tsx";
import classes from "./job.module.css";
import { JobFigures } from "./job-figures.tsx";
import { LogPanel } from "./log-panel.tsx";
import { ProfilePanel } from "./profile-panel.tsx";
import { ResultPanel } from "./result-panel.tsx";
import { ScriptPanel } from "./script-panel.tsx";
import { ChunksPanel, RatePanels, WorkersPanel } from "./timeline-panels.tsx";

/** No event tells of a task that starts or runs without finishing a frame. */
const TIMELINE_MILLISECONDS = 5000;

export function JobPage({ id }: { id: string }): ReactElement {
  const job = useQuery({
    queryKey: keys.job(id),
    queryFn: () => body(api.GET("/v1/jobs/{id}", { params: { path: { id } } })),
  });
  if (job.error instanceof ApiError && job.error.status === 404) {
    const back = (
      <Button component={Link} href="/" variant="default">
        Go to the jobs
      </Button>
    );
    return (
      <Page title="Job">
        <Empty title="There is no such job" icon={SearchX} action={back}>
          It was deleted, has expired or belongs to someone else.
        </Empty>
      </Page>
    );
  }
  return (
    <Loaded query={job} what="the job">
      {(data) => <JobView job={data} />}
    </Loaded>
  );
}

function JobView({ job }: { job: Job }): ReactElement {
  const { id, video, result } = job;
  const { maySubmit } = useMe();
  const timeline = useQuery({
    queryKey: [...keys.details(id), "timeline"],
    queryFn: () => body(api.GET("/v1/jobs/{id}/timeline", { params: { path: { id }, query: { buckets: 400 } } })),
    refetchInterval: job.finishedAt === null && TIMELINE_MILLISECONDS,
  });
  const player = useRef<HTMLVideoElement>(null);
  const seek = (seconds: number): void => {
    if (!player.current) return;
    player.current.currentTime = seconds;
    player.current.scrollIntoView({ block: "nearest" });
  };
  return (
    <Page title={job.name} badge={<StateMark job={job} />} aside={<JobButtons job={job} />}>
      {job.error && (
        <pre role="alert" className={`panel ${classes.trouble}`} style={{ borderLeftColor: colorOf("failed") }}>
          {job.error}
        </pre>
      )}
      {job.waitingFor && (
        <p role="status" className={`panel ${classes.trouble}`} style={{ borderLeftColor: colorOf("retried") }}>
          Waiting for {job.waitingFor}.
        </p>
      )}
      <JobFigures job={job} />
      <Loaded query={timeline} what="the chunks">
        {(data) => video && <ChunksPanel job={job} video={video} timeline={data} seek={result ? seek : undefined} />}
      </Loaded>
      <div className={classes.columns}>
        <Stack gap="sm">
          {timeline.data && <WorkersPanel timeline={timeline.data} />}
          {timeline.data && video && <RatePanels video={video} timeline={timeline.data} />}
        </Stack>
        {result && <ResultPanel job={job} result={result} player={player} />}
      </div>
      <div className={classes.columns}>
        {maySubmit && <ScriptPanel job={job} />}
        <ProfilePanel job={job} />
      </div>
      <LogPanel job={job} />
    </Page>
  );
}

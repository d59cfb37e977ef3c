import type { Job, JobState } from "@framefarm/contracts/jobs";
import type { ReactElement } from "react";
import { Status, type Tone } from "../shell/marks.tsx";

export const STATES: Record<JobState, { label: string; tone: Tone }> = {
  planning: { label: "Planning", tone: "rendering" },
  queued: { label: "Queued", tone: "dimmed" },
  rendering: { label: "Rendering", tone: "rendering" },
  stitching: { label: "Stitching", tone: "rendering" },
  paused: { label: "Paused", tone: "retried" },
  done: { label: "Done", tone: "done" },
  failed: { label: "Failed", tone: "failed" },
  cancelled: { label: "Cancelled", tone: "dimmed" },
};

export function StateMark({ job }: { job: Job }): ReactElement {
  const { label, tone } = STATES[job.state];
  return <Status tone={tone}>{label}</Status>;
}

import { isFinished, JOB_STATES, TASK_KINDS } from "@framefarm/contracts";
import { Counter, Histogram, Registry } from "prom-client";
import type { Tally } from "../jobs/job-change.ts";
import type { Routine } from "../routine.ts";

const REQUEST_SECONDS = [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60];
const PREVIEW_SECONDS = [0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];
const PREVIEW_KINDS = new Map([
  ["/v1/previews", "preview"],
  ["/v1/checks", "check"],
  ["/v1/jobs/:id/frames/:n", "frame"],
]);

/** What this replica has done since it started. Counters start at 0, so that Prometheus sees their first step. */
export class ReplicaMetrics {
  readonly registry = new Registry();
  private readonly attempts = this.counter("framefarm_attempts_total", "Attempts that ended.", "kind", "outcome");
  private readonly chunks = this.counter("framefarm_chunks_total", "Chunks that were finished.", "source");
  private readonly frames = this.counter("framefarm_frames_total", "The frames of those chunks.", "source");
  private readonly jobs = this.counter("framefarm_jobs_finished_total", "Jobs that ended.", "state");
  private readonly requests = this.counter(
    "framefarm_http_requests_total",
    "Requests that were answered.",
    "method",
    "route",
    "status",
  );
  private readonly requestSeconds = new Histogram({
    name: "framefarm_http_request_duration_seconds",
    help: "From a request's head to the end of its answer.",
    labelNames: ["method", "route"],
    buckets: REQUEST_SECONDS,
    registers: [this.registry],
  });
  private readonly previewSeconds = new Histogram({
    name: "framefarm_preview_duration_seconds",
    help: "The same, for previews, checks and jobs' frames that were answered with 200.",
    labelNames: ["kind"],
    buckets: PREVIEW_SECONDS,
    registers: [this.registry],
  });

  constructor() {
    for (const kind of TASK_KINDS)
      for (const outcome of ["done", "failed", "dropped"]) this.attempts.inc({ kind, outcome }, 0);
    for (const source of ["rendered", "reused"])
      for (const counter of [this.chunks, this.frames]) counter.inc({ source }, 0);
    for (const state of JOB_STATES.filter(isFinished)) this.jobs.inc({ state }, 0);
    for (const kind of PREVIEW_KINDS.values()) this.previewSeconds.zero({ kind });
  }

  count({ attempts, parts, end }: Tally): void {
    for (const { kind, outcome } of attempts) this.attempts.inc({ kind, outcome });
    for (const { kind, reused, firstFrame, endFrame } of parts) {
      if (kind !== "chunk") continue;
      const source = reused ? "reused" : "rendered";
      this.chunks.inc({ source });
      this.frames.inc({ source }, endFrame - firstFrame);
    }
    if (end) this.jobs.inc({ state: end });
  }

  /** `pattern` is that of the route that matched, if one did: a path is a user's text. */
  answered(method: string, pattern: string | undefined, status: number, seconds: number): void {
    const labels = pattern === undefined ? { method: "any", route: "none" } : { method, route: pattern };
    this.requests.inc({ ...labels, status });
    this.requestSeconds.observe(labels, seconds);
    const kind = PREVIEW_KINDS.get(labels.route);
    if (kind && status === 200) this.previewSeconds.observe({ kind }, seconds);
  }

  watchRoutines(routines: readonly Pick<Routine, "name" | "failures">[]): void {
    new Counter({
      name: "framefarm_routine_failures_total",
      help: "Rounds of background work that failed.",
      labelNames: ["routine"],
      registers: [this.registry],
      collect() {
        this.reset();
        for (const { name, failures } of routines) this.inc({ routine: name }, failures);
      },
    });
  }

  private counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name, help, labelNames, registers: [this.registry] });
  }
}

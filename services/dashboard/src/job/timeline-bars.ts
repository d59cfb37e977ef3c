import type { Timeline, TimelineBucket, TimelineSpan } from "@framefarm/contracts/feeds";
import type { Bar, Lane } from "../charts/lanes.tsx";
import { amount, count, counted, duration, timecode } from "../shell/figures.ts";
import type { Tone } from "../shell/marks.tsx";

export const CHUNK_KINDS = [
  { label: "waiting", tone: "waiting" },
  { label: "rendering", tone: "rendering" },
  { label: "rendered", tone: "done" },
  { label: "reused", tone: "reused" },
  { label: "retried", tone: "retried" },
  { label: "failed", tone: "failed" },
] as const;

/** Of several chunks, the state that most needs to be seen. */
export function bucketTone({ failed, rendering, retried, waiting, reused, rendered }: TimelineBucket): Tone {
  if (failed) return "failed";
  if (rendering) return "rendering";
  if (retried) return "retried";
  if (waiting) return "waiting";
  return reused > rendered ? "reused" : "done";
}

const numbers = (first: number, last: number): string =>
  first === last ? `Chunk ${first}` : `Chunks ${first} to ${last}`;

export function chunkBars(buckets: readonly TimelineBucket[], fps: number): Bar[] {
  return buckets.map((bucket) => {
    const { firstChunk, chunks, start, end, framesDone, bytes, seconds } = bucket;
    const describe = (): string => {
      const states = CHUNK_KINDS.filter(({ label }) => bucket[label] > 0).map(({ label }) =>
        chunks === 1 ? label : `${count(bucket[label])} ${label}`,
      );
      const place = `frames ${count(start)} to ${count(end - 1)}, at ${timecode(start / fps)}`;
      const facts = [
        states.join(", "),
        place,
        bytes > 0 && amount(bytes, "B"),
        seconds > 0 && `took ${duration(seconds)}`,
      ];
      return `${numbers(firstChunk, firstChunk + chunks - 1)}: ${facts.filter(Boolean).join(" · ")}`;
    };
    const filled = bucket.rendering > 0 ? framesDone / (end - start) : undefined;
    return { from: start / fps, to: end / fps, tone: bucketTone(bucket), filled, describe };
  });
}

const TASKS = { probe: "Planning", sound: "Sound", stitch: "Stitching" } as const;

function spanTone({ state, kind }: TimelineSpan): Tone {
  if (state === "done") return kind === "chunk" ? "done" : "dimmed";
  return ({ running: "rendering", failed: "failed", dropped: "retried" } as const)[state];
}

/** Times count from the start of the first task. */
export function workerLanes({ lanes, at }: Timeline): { lanes: Lane[]; seconds: number } {
  const origin = Math.min(
    ...lanes.flatMap(({ spans }) => spans.slice(0, 1).map(({ startedAt }) => Date.parse(startedAt))),
  );
  const since = (time: string): number => (Date.parse(time) - origin) / 1000;
  const bar = (worker: string, span: TimelineSpan): Bar => {
    const [from, to] = [since(span.startedAt), since(span.finishedAt ?? at)];
    const describe = (): string => {
      const task = span.kind === "chunk" ? numbers(span.firstIndex, span.lastIndex) : TASKS[span.kind];
      const state = span.attempts > 1 ? `${counted(span.attempts, "attempt")}, some or all ${span.state}` : span.state;
      return `${task} on ${worker}: ${state}${span.backup ? ", a second copy" : ""} · ${duration(to - from)} from ${timecode(from)}`;
    };
    return { from, to, tone: spanTone(span), describe };
  };
  const drawn = lanes.map(({ worker, spans }) => ({ label: worker, bars: spans.map((span) => bar(worker, span)) }));
  return { lanes: drawn, seconds: drawn.flatMap(({ bars }) => bars).reduce((last, { to }) => Math.max(last, to), 0.1) };
}

import { expect, test } from "vitest";
import { chunkBars, workerLanes } from "./timeline-bars.ts";

const bucket = (counts) => ({
  ...{ firstChunk: 200, chunks: 200, start: 2000, end: 4000, framesDone: 500, bytes: 0, seconds: 0 },
  ...{ waiting: 0, rendering: 0, rendered: 0, reused: 0, failed: 0, retried: 0, ...counts },
});

test("one failed, running or retried chunk shows among two hundred", () => {
  const counts = [
    { failed: 1, rendering: 199 },
    { rendering: 1, waiting: 199 },
    { retried: 1, rendered: 200 },
  ];
  const bars = chunkBars(counts.map(bucket), 25);
  expect(bars.map(({ tone }) => tone)).toEqual(["failed", "rendering", "retried"]);
  expect(bars[1]).toMatchObject({ from: 80, to: 160, filled: 0.25 });
  expect(bars[1].describe()).toBe("Chunks 200 to 399: 199 waiting, 1 rendering · frames 2,000 to 3,999, at 1:20");
});

test("lanes start with the first task, and a running task ends at the farm's time", () => {
  const time = (second) => new Date(1e12 + 1000 * second).toISOString();
  const lanes = [
    { worker: "a", spans: [{ kind: "probe", state: "done", startedAt: time(5), finishedAt: time(6) }] },
    { worker: "b", spans: [{ kind: "chunk", state: "running", startedAt: time(7), finishedAt: null }] },
  ];
  expect(workerLanes({ lanes, at: time(15) })).toMatchObject({
    seconds: 10,
    lanes: [{ bars: [{ from: 0, to: 1 }] }, { bars: [{ from: 2, to: 10, tone: "rendering" }] }],
  });
});

import { expect, test } from "vitest";
import { AgentMetrics } from "./metrics.ts";
import { TaskFailure } from "./task.ts";

test("a slot is busy while it runs, a kill for memory is counted, and a cancelled task has not failed", async () => {
  const metrics = new AgentMetrics("worker", () => true);
  const lines = async () => (await metrics.registry.metrics()).split("\n");
  const run = metrics.watchLane("render", async ({ signal }) => {
    expect(await lines()).toContain('framefarm_agent_busy_slots{lane="render"} 1');
    signal.throwIfAborted();
    throw new TaskFailure({ message: "too large", memoryMb: 256 });
  });
  const task = { id: { kind: "chunk" }, assignment: { firstFrame: 0, endFrame: 5 } };
  await expect(run({ ...task, signal: new AbortController().signal })).rejects.toThrow("too large");
  await expect(run({ ...task, signal: AbortSignal.abort(new Error("cancelled")) })).rejects.toThrow("cancelled");
  expect(await lines()).toEqual(
    expect.arrayContaining([
      'framefarm_agent_busy_slots{lane="render"} 0',
      'framefarm_agent_tasks_total{kind="chunk",outcome="failed"} 1',
      'framefarm_agent_tasks_total{kind="chunk",outcome="dropped"} 1',
      "framefarm_agent_memory_kills_total 1",
      "framefarm_agent_frames_total 0",
    ]),
  );
});

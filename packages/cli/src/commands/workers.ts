import type { Worker } from "@framefarm/contracts/jobs";
import { say } from "../exit.ts";
import { connect } from "../farm/farm-client.ts";
import { nextPoll } from "../farm/following.ts";
import { byPrefix, shortId } from "../farm/naming.ts";
import { type JsonOption, oneLine, print, printJson, table } from "../terminal/printing.ts";

export async function listWorkers({ stitchers, json }: JsonOption & { stitchers?: boolean }): Promise<void> {
  const role = stitchers ? "stitcher" : "worker";
  const workers = await connect().workers(role);
  if (json) printJson(workers);
  else if (workers.length === 0) say(`No ${role} is alive; \`framefarm ${role}\` starts one.`);
  else print(table([["ID", "STATE", "CPU", "MEMORY MB", "VECTOR", "TASK", "TAGS", "HOST"], ...workers.map(row)]));
}

function stateOf({ draining, asideUntil, running }: Worker): string {
  if (draining) return running.length > 0 ? "draining" : "drained";
  if (asideUntil !== null) return "set aside";
  return running.length > 0 ? "busy" : "ready";
}

function row(worker: Worker): string[] {
  const tasks = worker.running.map(
    ({ jobId, kind, index }) => `${shortId(jobId)} ${kind}${kind === "chunk" ? ` ${index}` : ""}`,
  );
  return [
    worker.id,
    stateOf(worker),
    `${worker.cpuUsed.toFixed(1)}/${worker.threads}`,
    `${worker.memoryUsedMb}/${worker.memoryMb}`,
    worker.vectorTarget || "-",
    tasks.join(", ") || "-",
    worker.tags.join(",") || "-",
    worker.host,
  ];
}

export async function steerWorker(
  action: "drain" | "resume",
  name: string,
  { wait, json }: JsonOption & { wait?: boolean },
): Promise<void> {
  const client = connect();
  const alive = async (): Promise<Worker[]> => [
    ...(await client.workers("worker")),
    ...(await client.workers("stitcher")),
  ];
  const { id } = byPrefix(await alive(), name, "worker", "workers");
  await client.steerWorker(id, action);
  for (; ; await nextPoll(client)) {
    const worker = (await alive()).find((one) => one.id === id);
    if (wait && worker?.running.length) continue;
    if (json) printJson(worker ?? null);
    else say(`${oneLine(id)} is ${worker ? stateOf(worker) : "gone"}.`);
    return;
  }
}

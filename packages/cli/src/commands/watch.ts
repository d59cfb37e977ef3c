import { say } from "../exit.ts";
import { connect } from "../farm/farm-client.ts";
import { followJob, jobUpdates, requireSuccess } from "../farm/following.ts";
import { findJob, shortId } from "../farm/naming.ts";
import { Progress } from "../progress.ts";
import { type JsonOption, printJson } from "../terminal/printing.ts";
import { counted } from "../terminal/quantities.ts";

export async function watch(name: string, { json }: JsonOption): Promise<void> {
  const client = connect();
  const first = await findJob(client, name);
  if (json) {
    let printed = "";
    for await (const job of jobUpdates(client, first)) {
      if (JSON.stringify(job) !== printed) printJson(job);
      printed = JSON.stringify(job);
      requireSuccess(job);
    }
    return;
  }
  const progress = new Progress();
  const job = await followJob(client, first, progress).finally(() => progress.stop());
  requireSuccess(job);
  const made = `${counted(job.frames.total, "frame")} from ${counted(job.chunks.total, "chunk")}`;
  say(`Done: ${made}. To save it: framefarm download ${shortId(job.id)}`);
}

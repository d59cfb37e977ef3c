import type { LogEntry } from "@framefarm/contracts/jobs";
import { connect } from "../farm/farm-client.ts";
import { jobUpdates, requireSuccess } from "../farm/following.ts";
import { findJob } from "../farm/naming.ts";
import { type JsonOption, oneLine, print, printJson } from "../terminal/printing.ts";
import { localTime } from "../terminal/quantities.ts";

export async function logs(name: string, { follow, json }: JsonOption & { follow?: boolean }): Promise<void> {
  const client = connect();
  let after: number | undefined;
  // The job is read before its log, so the last look has every line up to the end.
  for await (const job of jobUpdates(client, await findJob(client, name))) {
    for (const entry of await client.log(job.id, after)) {
      if (json) printJson(entry);
      else print(describe(entry));
      after = entry.id;
    }
    if (!follow) return;
    requireSuccess(job);
  }
}

/** Further lines are indented, so that a message cannot pass for another entry. */
function describe({ at, level, message }: LogEntry): string {
  const head = `${localTime(at)}  ${oneLine(level).padEnd(5)}  `;
  return head + message.replaceAll("\n", `\n${" ".repeat(head.length)}`);
}

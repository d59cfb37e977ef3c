import type { LogEntry } from "@framefarm/contracts/jobs";
import { connect } from "../farm/farm-client.ts";
import { jobUpdates, requireSuccess } from "../farm/following.ts";
import { findJob } from "../farm/naming.ts";
import { type JsonOption, oneLine, print, printJson } from "../terminal/printing.ts";
import { localTime } from "../terminal/quantities.ts";

export async function logs(name: string, { follow, json }: JsonOption & { follow?: boolean }): Promise<void> {
  const client = connect();
  let shown: LogEntry[] = [];
  // The job is read before its log, so the last look has every line up to the end.
  for await (const job of jobUpdates(client, await findJob(client, name))) {
    const log = await client.log(job.id);
    for (const entry of entriesAfter(shown, log)) {
      if (json) printJson(entry);
      else print(describe(entry));
    }
    shown = log;
    if (!follow) return;
    requireSuccess(job);
  }
}

/** What `log` has added to `earlier`. Entries have no ids, and a long log loses its oldest. */
export function entriesAfter(earlier: readonly LogEntry[], log: readonly LogEntry[]): LogEntry[] {
  const isAt = (i: number, { at, message }: LogEntry): boolean => log[i]?.at === at && log[i].message === message;
  let lost = 0;
  while (!earlier.slice(lost).every((entry, i) => isAt(i, entry))) lost++;
  return log.slice(earlier.length - lost);
}

/** Further lines are indented, so that a message cannot pass for another entry. */
function describe({ at, level, message }: LogEntry): string {
  const head = `${localTime(at)}  ${oneLine(level).padEnd(5)}  `;
  return head + message.replaceAll("\n", `\n${" ".repeat(head.length)}`);
}

import { JOB_STATES, type Job } from "@framefarm/contracts/jobs";
import { say } from "../exit.ts";
import { connect } from "../farm/farm-client.ts";
import { shortId } from "../farm/naming.ts";
import { chosen } from "../option-values.ts";
import { type JsonOption, print, printJson, table } from "../terminal/printing.ts";
import { duration, frameRate, localTime, percentage } from "../terminal/quantities.ts";

export interface JobsOptions extends JsonOption {
  readonly state?: readonly string[];
  readonly limit: number;
}

export async function jobs(text: string | undefined, { state = [], limit, json }: JobsOptions): Promise<void> {
  const states = state.flatMap((list) => list.split(",")).map((name) => chosen("--state", name, JOB_STATES));
  const found: Job[] = [];
  for await (const job of connect().jobs({ states, text, limit: limit + 1 })) found.push(job);
  const more = found.splice(limit).length > 0;
  if (json) printJson(found);
  else if (found.length > 0)
    print(table([["ID", "STATE", "DONE", "SPEED", "ETA", "SUBMITTED", "NAME"], ...found.map(row)]));
  else say(text || states.length > 0 ? "No job matches." : "There are no jobs; `framefarm submit SCRIPT` starts one.");
  if (more) say(`These are the newest ${limit}; --limit shows more.`);
}

function row({ id, state, frames, speed, etaSeconds, createdAt, name }: Job): string[] {
  return [
    shortId(id),
    state,
    frames.total > 0 ? percentage(frames.done, frames.total) : "-",
    speed === null ? "-" : frameRate(speed),
    etaSeconds === null ? "-" : duration(etaSeconds),
    localTime(createdAt).slice(0, -":SS".length),
    name,
  ];
}

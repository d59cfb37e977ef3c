import { basename, dirname, relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isFinished, type Job } from "@framefarm/contracts/jobs";
import { type OutputFormat, requireClip } from "@framefarm/core";
import { interruption, say, UsageError } from "../exit.ts";
import { FarmClient } from "../farm/farm-client.ts";
import { findFarm } from "../farm/local-farm.ts";
import { downloadOutput, uploadAsset } from "../farm/transfers.ts";
import { withLocalScript } from "../local-script.ts";
import { type Encoding, formatFor, parseTarget, prepareFolder } from "../output-target.ts";
import { Progress } from "../progress.ts";

export interface SubmitOptions extends Encoding {
  readonly output?: string;
  readonly json?: boolean;
  readonly chunkFrames?: number;
  readonly priority?: number;
}

const POLL_MILLISECONDS = 200;

export async function submit(file: string, options: SubmitOptions): Promise<void> {
  const output = outputFormat(options);
  // Evaluating is the only way to learn which files a script opens.
  const { source, used } = await withLocalScript(file, {}, ({ value, source, host }) => {
    requireClip(value);
    return { source, used: [...host.files.used.values()] };
  });
  const address = findFarm(process.env);
  if (options.output !== undefined) prepareFolder(options.output);

  const signal = interruption();
  const client = new FarmClient(address, signal);
  const progress = new Progress();
  let job: Job | undefined;
  try {
    const assets: [string, string][] = [];
    for (const { path, diskPath } of used) {
      assets.push([relative(dirname(source.path), path), await uploadAsset(client, diskPath, progress, signal)]);
    }
    const { chunkFrames, priority } = options;
    const script = { script: source.text, scriptPath: source.path, name: basename(source.path) };
    job = await client.submit({ ...script, assets: Object.fromEntries(assets), output, chunkFrames, priority });
    if (options.output !== undefined) {
      for (; !isFinished(job.state); job = await client.job(job.id)) {
        progress.update(job.state, job.frames.done, job.frames.total, "frames");
        await sleep(POLL_MILLISECONDS);
      }
      if (job.state === "done") await downloadOutput(client, job, options.output, progress);
    }
  } catch (error) {
    progress.stop();
    if (job) say(`Job ${job.id} stays on the farm.`);
    throw signal.aborted ? signal.reason : error;
  }
  progress.stop();
  report(job, options);
}

function outputFormat(options: SubmitOptions): OutputFormat {
  if (options.output === undefined) return formatFor(undefined, options);
  const target = parseTarget(options.output, options);
  if (target.kind === "encoded") return target.format;
  throw new UsageError(
    `the farm makes .mp4, .mkv, .mov, .webm and %05d.png; for "${target.path}" use framefarm render`,
  );
}

function report(job: Job, { json, output }: SubmitOptions): void {
  if (json || output === undefined) process.stdout.write(`${json ? JSON.stringify(job) : job.id}\n`);
  if (job.state === "failed" || job.state === "cancelled") throw new Error(job.error ?? `job ${job.id} was cancelled`);
  if (output !== undefined)
    say(`Wrote ${output}: ${job.frames.total} frames from ${job.chunks.total} chunks (job ${job.id}).`);
}

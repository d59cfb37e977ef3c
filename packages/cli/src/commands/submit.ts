import { dirname, join } from "node:path";
import type { Job, LogEntry } from "@framefarm/contracts/jobs";
import { checkFrameOptions, type OutputFormat } from "@framefarm/core";
import { say, UsageError } from "../exit.ts";
import { downloadOutput, downloadSideFile } from "../farm/downloads.ts";
import { connect } from "../farm/farm-client.ts";
import { followJob, requireSuccess } from "../farm/following.ts";
import { draftJob } from "../farm/job-draft.ts";
import { shortId } from "../farm/naming.ts";
import { uploadAsset } from "../farm/uploads.ts";
import { webhookTo } from "../farm/webhook.ts";
import type { ScriptOptions } from "../local-script.ts";
import { asUsage, type Encoding, formatFor, parseTarget, prepareFolder } from "../output-target.ts";
import { Progress } from "../progress.ts";
import { print, printJson } from "../terminal/printing.ts";

export interface SubmitOptions extends Encoding, ScriptOptions {
  readonly output?: string;
  readonly json?: boolean;
  readonly chunkFrames?: number;
  readonly minChunkFrames?: number;
  readonly maxChunkFrames?: number;
  readonly priority?: number;
  readonly tag?: string[];
  readonly webhook?: string;
}

const FILES_NAMED = 5;

export async function submit(file: string, options: SubmitOptions): Promise<void> {
  const output = outputFormat(options);
  const webhook = options.webhook === undefined ? undefined : webhookTo(options.webhook, process.env);
  const { frames: range, chunkFrames, minChunkFrames, maxChunkFrames } = options;
  const frameOptions = { range, chunkFrames, minChunkFrames, maxChunkFrames };
  asUsage(() => checkFrameOptions(frameOptions));
  const { request, uploads, sideFiles } = await draftJob(file, options);
  const client = connect();
  if (options.output !== undefined) prepareFolder(options.output);

  const progress = new Progress();
  const notes: string[] = [];
  let log: LogEntry[] = [];
  let job: Job | undefined;
  try {
    const assets: [string, string][] = [];
    for (const [name, path] of uploads) assets.push([name, await uploadAsset(client, path, progress)]);
    const { priority, tag: tags } = options;
    job = await client.submit({
      ...request,
      assets: Object.fromEntries(assets),
      output,
      ...frameOptions,
      priority,
      tags,
      webhook,
    });
    if (options.output !== undefined) {
      job = await followJob(client, job, progress);
      log = await client.log(job.id);
      if (job.state === "done") await downloadOutput(client, job, options.output, progress);
      for (const file of await client.sideFiles(job.id)) {
        // The farm does not choose where files go: one that the script did not name here goes beside the output.
        const { path, replace } = sideFiles.get(file.name) ?? {
          path: join(dirname(options.output), `${job.id}-files`, file.name),
          replace: true,
        };
        await downloadSideFile(client, job, file, path, replace);
        notes.push(`${replace ? "Wrote" : "Added to"} ${path}`);
      }
    }
  } catch (error) {
    progress.stop();
    if (job)
      say(`Job ${job.id} stays on the farm. To go on: framefarm download ${shortId(job.id)} -o ${options.output}`);
    throw client.signal.aborted ? client.signal.reason : error;
  }
  progress.stop();
  for (const { level, message } of log) if (level === "warn") say(`warning: ${message}`);
  for (const note of notes.slice(0, FILES_NAMED)) say(note);
  if (notes.length > FILES_NAMED) say(`… and ${notes.length - FILES_NAMED} more files.`);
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
  if (json) printJson(job);
  else if (output === undefined) print(job.id);
  requireSuccess(job);
  if (output !== undefined)
    say(`Wrote ${output}: ${job.frames.total} frames from ${job.chunks.total} chunks (job ${job.id}).`);
}

import { existsSync, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import type { Job } from "@framefarm/contracts/jobs";
import { say, UsageError } from "../exit.ts";
import { downloadOutput, downloadSideFile } from "../farm/downloads.ts";
import { connect, type FarmClient } from "../farm/farm-client.ts";
import { followJob, requireSuccess } from "../farm/following.ts";
import { findJob } from "../farm/naming.ts";
import { hashFile } from "../farm/uploads.ts";
import { parseTarget, prepareFolder } from "../output-target.ts";
import { Progress } from "../progress.ts";
import { type JsonOption, oneLine, printJson } from "../terminal/printing.ts";
import { byteSize, counted } from "../terminal/quantities.ts";

export interface DownloadOptions extends JsonOption {
  readonly output?: string;
  readonly files?: string | false;
}

export async function download(name: string, { output = "./", files, json }: DownloadOptions): Promise<void> {
  if (json && output === "-") throw new UsageError("--json and -o - cannot share standard output");
  const client = connect();
  const found = await findJob(client, name);
  const intoFolder = output !== "-" && (output.endsWith("/") || isFolder(output));
  if (!intoFolder && output !== "-") checkOutput(found, output);

  const progress = new Progress();
  try {
    const job = await followJob(client, found, progress);
    requireSuccess(job);
    const path = intoFolder ? pathIn(output, job) : output;
    const present = await holds(client, path, job.result?.sha256);
    if (intoFolder && !present) refuseToReplace(job, path);
    if (!present) await downloadOutput(client, job, path, progress);
    const folder = files ?? (path !== "-" && join(intoFolder ? output : dirname(path), `${job.id}-files`));
    const saved = folder === false ? [] : await downloadSideFiles(client, job, folder, progress);
    progress.stop();
    if (json) printJson({ job, output: path, files: saved });
    if (path !== "-")
      say(`${present ? "Already have" : "Wrote"} ${oneLine(path)}: ${byteSize(job.result?.bytes ?? 0)}.`);
    if (saved.length > 0) say(`${folder} has the ${counted(saved.length, "file")} that the script wrote.`);
  } catch (error) {
    progress.stop();
    client.signal.throwIfAborted();
    // A reader that has seen enough.
    if (!(output === "-" && error instanceof Error && "code" in error && error.code === "EPIPE")) throw error;
  }
}

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** Before the wait for the job. */
function checkOutput({ output: { container } }: Job, path: string): void {
  if (existsSync(path) && !statSync(path).isFile()) return;
  const extension = extname(path).slice(1).toLowerCase();
  if (extension !== container && !(container === "png" && extension === "tar")) {
    const wanted = container === "png" ? "%05d.png or .tar" : `.${container}`;
    throw new UsageError(`the job makes ${container}, so -o must be a folder or end in ${wanted} (got "${path}")`);
  }
  if (extension === "png") parseTarget(path, {});
  prepareFolder(path);
}

/** The farm suggests the name, but not the folder. */
function pathIn(folder: string, { id, result, output: { container } }: Job): string {
  const stem =
    basename(result?.fileName ?? "")
      .replace(/\.\w*$/, "")
      .replace(/^\.+/, "") || id;
  return container === "png" ? join(folder, stem, "%05d.png") : join(folder, `${stem}.${container}`);
}

/** The job of clip.avs suggests clip.mp4, which may well be its source. */
function refuseToReplace(job: Job, path: string): void {
  const first = job.output.container === "png" ? join(dirname(path), "00000.png") : path;
  if (existsSync(first)) throw new Error(`${first} exists; name the output with -o, which may replace it`);
}

async function holds({ signal }: FarmClient, path: string, sha256: string | undefined): Promise<boolean> {
  return path !== "-" && existsSync(path) && statSync(path).isFile() && (await hashFile(path, signal)) === sha256;
}

async function downloadSideFiles(client: FarmClient, job: Job, folder: string, progress: Progress): Promise<string[]> {
  const files = await client.sideFiles(job.id);
  const total = files.reduce((sum, { bytes }) => sum + bytes, 0);
  let done = 0;
  for (const file of files) {
    progress.update("saving files", done, total, "bytes");
    const path = join(folder, file.name);
    if (!(await holds(client, path, file.sha256))) await downloadSideFile(client, job, file, path, true);
    done += file.bytes;
  }
  return files.map(({ name }) => join(folder, name));
}

import { createHash } from "node:crypto";
import { createReadStream, createWriteStream, existsSync, statSync } from "node:fs";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { Job, SideFile } from "@framefarm/contracts/jobs";
import { extract } from "tar-stream";
import { PendingFile, splitSequence } from "../output-target.ts";
import type { Progress } from "../progress.ts";
import { type FarmClient, Unavailable } from "./farm-client.ts";

const BLOCK = { highWaterMark: 2 ** 20 };
const MOST_UPLOADS = 3;

/** Passes bytes on, showing how far they have come; `finished` gets their SHA-256. */
async function* metered(
  source: AsyncIterable<Uint8Array>,
  show: (bytes: number) => void,
  finished?: (sha256: string) => void,
) {
  const hash = finished && createHash("sha256");
  let bytes = 0;
  for await (const block of source) {
    hash?.update(block);
    bytes += block.length;
    show(bytes);
    yield block;
  }
  finished?.(hash?.digest("hex") ?? "");
}

const inMegabytes =
  (progress: Progress, stage: string, total: number) =>
  (bytes: number): void =>
    progress.update(stage, Math.ceil(bytes / 1e6), Math.ceil(total / 1e6), "MB");

/** Uploads a file unless the farm has it, and returns its SHA-256. */
export async function uploadAsset(
  client: FarmClient,
  path: string,
  progress: Progress,
  signal: AbortSignal,
): Promise<string> {
  const { size } = statSync(path);
  const hash = createHash("sha256");
  for await (const block of createReadStream(path, { ...BLOCK, signal })) hash.update(block);
  const sha256 = hash.digest("hex");
  const body = () => metered(createReadStream(path, BLOCK), inMegabytes(progress, "uploading", size));
  for (let uploads = 1; !(await client.hasAsset(sha256)); uploads++) {
    try {
      await client.putAsset(sha256, size, () => Readable.from(body(), { objectMode: false }));
      break;
    } catch (error) {
      if (!(error instanceof Unavailable) || uploads === MOST_UPLOADS)
        throw new Error(`cannot upload ${path}: ${error instanceof Error ? error.message : error}`);
    }
  }
  return sha256;
}

const expecting =
  (job: Job, wanted: string | undefined) =>
  (sha256: string): void => {
    if (sha256 !== wanted) throw new Error(`a download from job ${job.id} was damaged on its way`);
  };

/** Saves a file that the script wrote. Unless it replaces the file at `path`, it is added to its end. */
export async function downloadSideFile(
  client: FarmClient,
  job: Job,
  file: SideFile,
  path: string,
  replace: boolean,
): Promise<void> {
  const body = metered(client.sideFile(job.id, file.name), () => {}, expecting(job, file.sha256));
  async function* content(): AsyncGenerator<Uint8Array> {
    if (!replace && existsSync(path)) yield* createReadStream(path);
    yield* body;
  }
  await save(content(), path);
}

/** Saves a finished job's output, checked against its hash. A PNG sequence is unpacked into the pattern `path`. */
export async function downloadOutput(client: FarmClient, job: Job, path: string, progress: Progress): Promise<void> {
  const body = metered(
    client.output(job.id),
    inMegabytes(progress, "downloading", job.result?.bytes ?? 0),
    expecting(job, job.result?.sha256),
  );
  if (job.output.container !== "png") return save(body, path);

  const { before, digits, after } = splitSequence(path);
  const archive = extract();
  const unpack = async (): Promise<void> => {
    let frame = 0;
    // Named by position: nothing in the archive decides where a file goes.
    for await (const entry of archive)
      await save(Readable.from(entry), before + String(frame++).padStart(digits, "0") + after);
  };
  await Promise.all([pipeline(Readable.from(body), archive), unpack()]);
}

async function save(content: AsyncIterable<Uint8Array>, path: string): Promise<void> {
  const file = new PendingFile(path);
  try {
    await pipeline(content, createWriteStream(file.path));
    file.commit();
  } finally {
    file.discard();
  }
}

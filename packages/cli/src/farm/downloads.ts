import { createHash, hash } from "node:crypto";
import { constants, createReadStream, createWriteStream, existsSync, realpathSync, statSync } from "node:fs";
import { open, rename, rm } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { Job, SideFile } from "@framefarm/contracts/jobs";
import { extract } from "tar-stream";
import { PendingFile, prepareFolder, splitSequence } from "../output-target.ts";
import type { Progress } from "../progress.ts";
import type { FarmClient } from "./farm-client.ts";

/** A file on the farm. */
interface Remote {
  readonly bytes: number;
  readonly sha256: string;
  readonly read: (from: number) => AsyncIterable<Uint8Array>;
  readonly show: (bytes: number) => void;
  readonly jobId: string;
}

/** In the mode of a folder that users share, such as /tmp. */
const STICKY = 0o1000;

const damaged = ({ jobId }: Remote): Error => new Error(`a download from job ${jobId} was damaged on its way`);

/** All of it, for a reader that cannot resume. It fails at the end if the hash is wrong. */
async function* checked(remote: Remote): AsyncGenerator<Uint8Array> {
  const content = createHash("sha256");
  let bytes = 0;
  for await (const block of remote.read(0)) {
    content.update(block);
    bytes += block.length;
    remote.show(bytes);
    yield block;
  }
  if (content.digest("hex") !== remote.sha256) throw damaged(remote);
}

/** Gives the path of a complete, checked copy beside `final`. It has the same name in every run, and so is resumed. */
async function fetchBeside(remote: Remote, final: string): Promise<string> {
  prepareFolder(final);
  const name = hash("sha256", `${remote.sha256} ${basename(final)}`).slice(0, 16);
  const partial = join(dirname(final), `.framefarm-${name}.partial`);
  // In a shared folder, someone else may have put a link or a file under a name that can be foreseen.
  const file = await open(partial, constants.O_RDWR | constants.O_CREAT | constants.O_NOFOLLOW);
  const content = createHash("sha256");
  let kept = 0;
  try {
    const { uid, size } = await file.stat();
    if (uid !== process.getuid?.() && (statSync(dirname(final)).mode & STICKY) !== 0)
      throw new Error(`${partial} belongs to another user; download to another folder`);
    if (size > 0) {
      for await (const block of file.createReadStream({ start: 0, autoClose: false, highWaterMark: 2 ** 20 })) {
        content.update(block);
        kept += block.length;
      }
    }
    let position = kept;
    remote.show(position);
    for await (const block of kept < remote.bytes ? remote.read(kept) : []) {
      content.update(block);
      for (let written = 0; written < block.length; )
        written += (await file.write(block, written, block.length - written, position + written)).bytesWritten;
      position += block.length;
      remote.show(position);
    }
  } finally {
    await file.close();
  }
  if (content.digest("hex") === remote.sha256) return partial;
  await rm(partial, { force: true });
  // What an earlier run left may be the damaged part.
  if (kept > 0) return fetchBeside(remote, final);
  throw damaged(remote);
}

/** The file takes its name only when it is complete. */
async function saveRemote(remote: Remote, path: string): Promise<void> {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile() && !existing.isDirectory()) return save(checked(remote), path);
  const final = existing?.isFile() ? realpathSync(path) : resolve(path);
  await rename(await fetchBeside(remote, final), final);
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

/** Saves a file that the script wrote. Unless it replaces the file at `path`, it is added to its end. */
export async function downloadSideFile(
  client: FarmClient,
  job: Job,
  file: SideFile,
  path: string,
  replace: boolean,
): Promise<void> {
  const read = (from: number) => client.sideFile(job.id, file.name, from);
  const remote = { ...file, jobId: job.id, read, show: () => {} };
  if (replace || !existsSync(path)) return saveRemote(remote, path);
  async function* content(): AsyncGenerator<Uint8Array> {
    yield* createReadStream(path);
    yield* checked(remote);
  }
  await save(content(), path);
}

/**
 * Saves a finished job's output, checked against its hash. "-" is standard output. A PNG sequence is unpacked into the
 * pattern `path`, unless that names a tar file.
 */
export async function downloadOutput(client: FarmClient, job: Job, path: string, progress: Progress): Promise<void> {
  const { result } = job;
  if (!result) throw new Error(`job ${job.id} has no output`);
  const remote: Remote = {
    ...result,
    jobId: job.id,
    read: (from) => client.output(job.id, from),
    show: (bytes) => progress.update("downloading", bytes, result.bytes, "bytes"),
  };
  if (path === "-") return pipeline(checked(remote), process.stdout, { end: false });
  if (job.output.container !== "png" || !/\.png$/i.test(path)) return saveRemote(remote, path);

  const { before, digits, after } = splitSequence(path);
  const copy = await fetchBeside(remote, resolve(path));
  const archive = extract();
  const unpack = async (): Promise<void> => {
    let frame = 0;
    // Named by position: nothing in the archive decides where a file goes.
    for await (const entry of archive) {
      await save(Readable.from(entry), before + String(frame++).padStart(digits, "0") + after);
      progress.update("unpacking", frame, job.frames.total, "frames");
    }
  };
  await Promise.all([pipeline(createReadStream(copy, { signal: client.signal }), archive), unpack()]);
  await rm(copy);
}

import { createReadStream } from "node:fs";
import { rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { type Outcome, publish, type Task } from "@framefarm/agent";
import type { rpc } from "@framefarm/contracts";
import { containerAt } from "@framefarm/core";
import { addon, type Executor, type KernelHandle } from "@framefarm/native";
import { type Digest, downloadFile, metered, outlast, type Storage, upload, uploadFile } from "@framefarm/storage";
import { pack } from "tar-stream";
import { withDamagedParts } from "./damage.ts";
import { publishSideFiles } from "./side-files.ts";

/** Chunks on disk ahead of the one that is being joined. */
const DOWNLOADS_AHEAD = 4;
/** Moving an index to the front and verifying go through the whole file in one step, which may be as slow as this. */
const SLOWEST_BYTES_PER_SECOND = 5e6;

/** Joins a job's chunks and sound without encoding again, checks the result and stores it. */
export async function stitch(task: Task, unwatched: Storage): Promise<Outcome> {
  const storage = metered(unwatched, () => task.onActivity());
  const executor = new (addon().Executor)(1, 0);
  try {
    const stitching = new Stitching(task, storage, executor);
    const frames = task.assignment.plan?.video?.frames ?? 0;
    return await publish(task, frames, async (key) => ({
      files: await publishSideFiles(task, storage, key),
      ...(await (task.output.container === "png" ? stitching.toArchive(key) : stitching.toFile(key))),
    }));
  } catch (error) {
    throw await withDamagedParts(error, task, storage);
  } finally {
    executor.close();
  }
}

class Stitching {
  private readonly secondsPerPass: number;

  constructor(
    private readonly task: Task,
    private readonly storage: Storage,
    private readonly executor: Executor,
  ) {
    const { chunks, sound } = task.assignment;
    this.secondsPerPass = chunks.reduce((sum, { bytes }) => sum + bytes, sound?.bytes ?? 0) / SLOWEST_BYTES_PER_SECOND;
  }

  async toFile(key: string): Promise<Digest> {
    const { folder, output, assignment, signal } = this.task;
    const name = `output.${output.container}`;
    const path = join(folder, name);
    const timedSpan = await this.join(path, async () => {});

    const { video, audio } = assignment.plan ?? {};
    const expected = {
      frames: video?.frames ?? 0,
      spanSeconds: timedSpan ?? (video ? ((video.frames - 1) * video.fpsDen) / video.fpsNum : 0),
      soundSeconds: audio ? audio.samples / audio.rate : 0,
    };
    await this.run(this.executor.createKernel("verify", { file: { path, name }, ...expected }), 0).catch(
      (error: Error) => {
        throw new Error(`the stitched file is wrong: ${error.message}`);
      },
    );
    return uploadFile(this.storage, key, path, signal);
  }

  /** An upload that breaks off starts again, from the first chunk. */
  toArchive(key: string): Promise<Digest> {
    return outlast(this.storage, () => this.streamArchive(key), this.task.signal);
  }

  /** Pictures move into the archive chunk by chunk, so the sequence is never on disk as a whole. */
  private async streamArchive(key: string): Promise<Digest> {
    const { folder } = this.task;
    // Its errors reach the upload and the packing; one that comes after both have ended would end the process.
    const archive = pack();
    archive.on("error", () => {});
    let next = 0;
    const packChunk = async ({ frames }: rpc.Part): Promise<void> => {
      for (const end = next + frames; next < end; next++) {
        const name = `${String(next).padStart(5, "0")}.png`;
        const path = join(folder, name);
        await pipeline(createReadStream(path), archive.entry({ name, size: (await stat(path)).size }));
        await rm(path);
      }
    };
    const stored = upload(this.storage, key, Readable.from(archive));
    const packed = this.join(join(folder.replaceAll("%", "%%"), "%05d.png"), packChunk).then(() => archive.finalize());
    try {
      return (await Promise.all([stored, packed]))[0];
    } catch (error) {
      archive.destroy(new Error("the stitch failed"));
      await Promise.allSettled([stored, packed]);
      throw error;
    }
  }

  /** At a variable rate, gives the second at which the script starts its last frame. */
  private async join(path: string, afterChunk: (chunk: rpc.Part) => Promise<void>): Promise<number | undefined> {
    const { assignment, folder, output, signal } = this.task;
    const chunks = assignment.chunks.map((part, i) => ({
      part,
      path: join(folder, `chunk-${i}`),
      frames: part.frames,
    }));
    const fetch = (part: rpc.Part, path: string): Promise<void> =>
      downloadFile(this.storage, part.key, path, { sha256: part.sha256, signal });
    const sound = assignment.sound && join(folder, "sound");
    if (assignment.sound && sound) await fetch(assignment.sound, sound);
    const joiner = this.executor.createKernel("join", {
      ...containerAt(path, output.container),
      chunks: chunks.map(({ path, frames }) => ({ path, frames })),
      sound,
    });

    const downloads: Promise<void>[] = [];
    try {
      for (const [i, chunk] of chunks.entries()) {
        for (const { part, path } of chunks.slice(i + downloads.length, i + DOWNLOADS_AHEAD)) {
          downloads.push(fetch(part, path));
          // Its failure is thrown when its turn comes.
          downloads.at(-1)?.catch(() => {});
        }
        await downloads.shift();
        await this.run(joiner, i);
        await rm(chunk.path);
        await afterChunk(chunk.part);
      }
    } finally {
      await Promise.allSettled(downloads);
    }
    const [row] = await this.run(joiner, chunks.length);
    return row && new Float64Array(row.buffer)[0];
  }

  private async run(kernel: KernelHandle, argument: number): Promise<Uint8Array[]> {
    this.task.signal.throwIfAborted();
    this.task.onActivity(this.secondsPerPass);
    const task = this.executor.submit(kernel, argument);
    await this.executor.wait(task);
    const result = this.executor.read(task);
    this.executor.release(task);
    this.task.onActivity();
    return result;
  }
}

import type { Chunk, Job } from "@framefarm/contracts/jobs";
import { connect } from "../farm/farm-client.ts";
import { findJob } from "../farm/naming.ts";
import { type JsonOption, print, printJson, table } from "../terminal/printing.ts";
import { byteSize, duration, frameRate, localTime, percentage } from "../terminal/quantities.ts";

export async function status(name: string, { json, chunks }: JsonOption & { chunks?: boolean }): Promise<void> {
  const client = connect();
  const job = await findJob(client, name);
  const list = chunks ? await client.chunks(job.id) : undefined;
  if (json) printJson(list ?? job);
  else print(list ? describeChunks(list) : describeJob(job));
}

function describeJob(job: Job): string {
  const { frames, chunks, speed, etaSeconds, video, audio, output, result, startedAt, finishedAt } = job;
  const took = startedAt && finishedAt && duration((Date.parse(finishedAt) - Date.parse(startedAt)) / 1000);
  const settings = [output.container, output.codec, output.crf === undefined ? "" : `crf ${output.crf}`, output.preset];
  const facts = {
    Job: job.id,
    Name: job.name,
    State: job.waitingFor ? `${job.state}, waiting for ${job.waitingFor}` : job.state,
    Priority: String(job.priority),
    Frames: frames.total > 0 && `${frames.done} of ${frames.total} (${percentage(frames.done, frames.total)})`,
    Chunks: chunks.total > 0 && `${chunks.done} of ${chunks.total}, ${chunks.reused} reused`,
    Speed: speed !== null && frameRate(speed),
    ETA: etaSeconds !== null && duration(etaSeconds),
    Video: video && `${video.width}x${video.height} ${video.pixelType} at ${video.fpsNum}/${video.fpsDen} fps`,
    Audio: audio && `${audio.channels} × ${audio.sampleType} at ${audio.rate} Hz, as ${output.audioCodec}`,
    Output: settings.filter(Boolean).join(", "),
    Result: result && `${result.fileName}, ${byteSize(result.bytes)}`,
    Submitted: localTime(job.createdAt),
    Started: startedAt && localTime(startedAt),
    Ended: finishedAt && `${localTime(finishedAt)}${took ? `, after ${took}` : ""}`,
  };
  const rows = Object.entries(facts).flatMap(([label, text]) => (text ? [[label, text]] : []));
  return job.error === null ? table(rows) : `${table(rows)}\n\n${job.error}`;
}

function describeChunks(chunks: readonly Chunk[]): string {
  const rows = chunks.map(({ index, start, end, state, reused, framesDone, attempts, bytes, worker }) => [
    index,
    `${start}-${end - 1}`,
    reused ? "reused" : state,
    percentage(framesDone, end - start),
    attempts,
    bytes === null ? "-" : byteSize(bytes),
    worker ?? "-",
  ]);
  return table([["CHUNK", "FRAMES", "STATE", "DONE", "TRIES", "SIZE", "WORKER"], ...rows]);
}

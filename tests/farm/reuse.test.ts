import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { sha256, startEmbeddedFarm } from "../support/farms.ts";
import { decodedFrames, ffmpeg } from "../support/ffmpeg.ts";
import { folderWith } from "../support/folders.ts";
import { withScript } from "../support/scripts.ts";
import { freePortRun, testMetrics } from "./metrics.ts";

const folder = folderWith();
const film = (words, pitch = 440) =>
  `AudioDub(FFVideoSource("film.mkv"), Tone(80, ${pitch}, 8000, 1))
  Subtitle("${words}", first_frame=100, last_frame=120).Blur(0.5)`;
let farm;
let assets;
let first;
let metricsPort;

/** Waits for the job, and tells which of its parts a worker took. */
async function rendered(script, more) {
  const output = { container: "mkv", codec: "ffv1", audioCodec: "flac" };
  const { id } = await farm.post({ script, assets, output, minChunkFrames: 100, maxChunkFrames: 400, ...more });
  const job = await farm.finished(id);
  expect(job.error).toBeNull();
  const attempts = await farm.json("GET", `/v1/jobs/${id}/attempts`);
  const chunks = await farm.json("GET", `/v1/jobs/${id}/chunks`);
  const taken = chunks.filter(({ index }) => attempts.some((one) => one.kind === "chunk" && one.index === index));
  expect(job.chunks.reused).toBe(chunks.length - taken.length);
  return { id, chunks, taken, sound: attempts.some(({ kind }) => kind === "sound") };
}

async function framesOf({ id }) {
  writeFileSync(join(folder, "out.mkv"), await farm.output(id));
  return sha256(decodedFrames(folder, "out.mkv"));
}

beforeAll(async () => {
  metricsPort = await freePortRun(3);
  farm = await startEmbeddedFarm(1, undefined, { FRAMEFARM_METRICS_PORT: metricsPort });
  const body = ffmpeg(folder, "-f lavfi -i testsrc2=s=32x24 -frames 2000 -c:v libx264 -preset ultrafast -f matroska -");
  writeFileSync(join(folder, "film.mkv"), body);
  await farm.call("PUT", `/v1/assets/${sha256(body)}`, { body });
  assets = { "film.mkv": sha256(body) };
  first = await rendered(film("one"));
});
afterAll(() => farm?.stop());

test("resubmitting a job renders nothing", async () => {
  expect(first.taken.length).toBeGreaterThanOrEqual(5);
  const again = await rendered(film("one"));
  expect(again).toMatchObject({ taken: [], sound: false });
  expect(await framesOf(again)).toBe(await framesOf(first));
});

test("changing a Subtitle over frames 100 to 120 of 2,000 renders only the chunks that hold them", async () => {
  const edited = await rendered(film("two"));
  const spans = (chunks) => chunks.map(({ start, end }) => [start, end]);
  expect(spans(edited.taken)).toEqual(spans(first.chunks.filter(({ start, end }) => start <= 120 && end > 100)));
  const linear = withScript(film("two"), ({ planes }) => Array.from({ length: 2000 }, (_, n) => planes(n)), { folder });
  expect(await framesOf(edited)).toBe(sha256(Buffer.concat(linear.flat())));
});

test("changing only the sound renders no chunk", async () => {
  expect(await rendered(film("one", 880))).toMatchObject({ taken: [], sound: true });
});

test("side files are whole when chunks come from the store", async () => {
  const script = `BlankClip(8, 16, 16).KillAudio().WriteFile("n.txt", "current_frame")
    WriteFileStart("n.txt", "-1").WriteFileEnd("n.txt", "8", append=true)`;
  const plan = { chunkFrames: 4, minChunkFrames: undefined, maxChunkFrames: undefined };
  const taken = [];
  for (let run = 0; run < 2; run++) {
    const job = await rendered(script, plan);
    taken.push(job.taken.length);
    expect(await (await farm.call("GET", `/v1/jobs/${job.id}/files/n.txt`)).text()).toBe(
      "-1\n0\n1\n2\n3\n4\n5\n6\n7\n8\n",
    );
  }
  expect(taken).toEqual([2, 0]);
});

describe("metrics", () => testMetrics(() => ({ ...farm, metricsPort })));

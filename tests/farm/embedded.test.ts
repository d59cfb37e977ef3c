import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { NAPPING, postNappingJob } from "../faults/napping-job.ts";
import { framefarm, until } from "../support/command.ts";
import { startEmbeddedFarm } from "../support/farms.ts";
import { decodedFrames, decodeWarnings, ffmpeg, makeClip, probe, psnr } from "../support/ffmpeg.ts";
import { folderWith } from "../support/folders.ts";
import { testProfiles } from "./profile.ts";
import { testRendering } from "./rendering.ts";

let farm;
beforeAll(async () => {
  farm = await startEmbeddedFarm(2, undefined, NAPPING);
});
afterAll(() => farm?.stop());

describe("the embedded farm", () => testRendering(() => farm));

describe("profiles", () => testProfiles(() => farm));

describe("outputs", () => {
  const folder = folderWith({ "a.avs": 'FFmpegSource2("clip.mp4", atrack=-1).Trim(0, 39)' });
  const FRAME = 160 * 96 * 1.5;
  beforeAll(() => makeClip(folder));

  test.each([
    ["mp4", "hevc", "flac", "flac"],
    ["mp4", "av1", "opus", "opus"],
    ["mkv", "h264", "aac", "aac"],
    ["mkv", "hevc", "flac", "flac"],
    ["webm", "vp9", "opus", "opus"],
    ["webm", "av1", "none", undefined],
    ["mov", "prores", "pcm", "pcm_f32le"],
  ])("%s with %s and %s shows each frame in its place", async (container, codec, sound, soundName) => {
    const name = `${codec}.${container}`;
    const done = await farm.submit(
      folder,
      `a.avs -o ${name} --codec ${codec} --audio-codec ${sound} --chunk-frames 13`,
    );
    expect(done.status, done.stderr).toBe(0);
    expect(decodeWarnings(folder, name)).toBe("");
    const { video, audio } = probe(folder, name);
    expect(video).toMatchObject({
      codec_name: codec,
      nb_read_frames: "40",
      r_frame_rate: "24000/1001",
      color_space: "bt709",
    });
    expect(audio?.codec_name).toBe(soundName);
    const [source, result] = [decodedFrames(folder, "clip.mp4"), decodedFrames(folder, name, "yuv420p")];
    const frame = (bytes, n) => bytes.subarray(n * FRAME, (n + 1) * FRAME);
    for (let n = 0; n < 40; n++) {
      expect(psnr(frame(result, n), frame(source, n)), `frame ${n}`).toBeGreaterThan(
        psnr(frame(result, n), frame(source, n + 1)) + 3,
      );
    }
    if (!audio) return;
    // A tenth of a millisecond too early or too late would score less.
    const [heard, wanted] = [name, "clip.mp4"].map((file) =>
      ffmpeg(folder, `-i ${file} -f u8 -`).subarray(2048, 70_000),
    );
    expect(psnr(heard, wanted)).toBeGreaterThan(30);
    expect(Number(video.start_time)).toBe(0);
  });

  test("a PNG sequence from the farm equals a local one", async () => {
    expect((await farm.submit(folder, "a.avs -o farm/f%03d.png --chunk-frames 13")).status).toBe(0);
    expect((await framefarm(["render", "a.avs", "-o", "local/f%03d.png"], { cwd: folder })).status).toBe(0);
    const names = Array.from({ length: 40 }, (_, n) => `f${String(n).padStart(3, "0")}.png`);
    expect(readdirSync(join(folder, "farm"))).toEqual(names);
    for (const name of names)
      expect(readFileSync(join(folder, "farm", name)).equals(readFileSync(join(folder, "local", name)))).toBe(true);
  });

  test("images are found among the assets, and ImageWriter's are those of a local render", async () => {
    const script = [
      'ImageSource("D:\\Shots\\IN%02d.png", 1, 12, 25, pixel_type="RGB32") + CoronaSequence("D:\\shots\\*.PNG").Trim(0, 1)',
      'ImageWriter("out/f", start=2, type="png").WriteFile("out/log.txt", "current_frame")',
    ];
    const desktop = folderWith({ "a.avs": script.join("\n"), "shots/notes.txt": "" });
    ffmpeg(desktop, "-f lavfi -i testsrc=s=64x48 -frames 12 shots/in%02d.png");
    expect((await framefarm(["render", "a.avs", "-o", "a.raw"], { cwd: desktop })).status).toBe(0);
    renameSync(join(desktop, "out"), join(desktop, "local"));
    const done = await farm.submit(desktop, "a.avs -o a.mkv --codec ffv1 --chunk-frames 5");
    expect(done.status, done.stderr).toBe(0);
    const filesOf = (name) =>
      readdirSync(join(desktop, name)).map((file) => [file, readFileSync(join(desktop, name, file), "base64")]);
    expect(filesOf("local")).toHaveLength(13);
    expect(filesOf("out")).toEqual(filesOf("local"));
    expect(decodedFrames(desktop, "out/f000007.png", "rgb24").equals(decodedFrames(desktop, "shots/in08.png"))).toBe(
      true,
    );
  });

  test("a clip of sound alone needs no chunk", async () => {
    writeFileSync(join(folder, "sound.avs"), 'FFAudioSource("clip.mp4")');
    expect(JSON.parse((await farm.submit(folder, "sound.avs -o sound.mp4 --json")).stdout).chunks.total).toBe(0);
    expect(probe(folder, "sound.mp4")).toMatchObject({ video: undefined, audio: { codec_name: "aac" } });
  });

  test("submit finds the local farm by itself", async () => {
    const { status, stdout } = await framefarm(["submit", "a.avs", "--priority", "7"], { cwd: folder });
    expect(status).toBe(0);
    expect(await farm.finished(stdout.trim())).toMatchObject({ state: "done", name: "a.avs", priority: 7 });
  });
});

describe("running jobs", () => {
  const chunksOf = (id) => farm.json("GET", `/v1/jobs/${id}/chunks`);

  test("a cancel keeps the finished chunks, and a retry renders only what is missing", async () => {
    const { id } = await postNappingJob(farm, 10);
    await farm.jobWhen(id, ({ chunks }) => chunks.done > 0);
    expect(await farm.json("POST", `/v1/jobs/${id}/cancel`)).toMatchObject({ state: "cancelled" });
    const kept = (await chunksOf(id)).filter(({ state }) => state === "done");
    expect(kept.length).toBeLessThan(10);

    await farm.call("POST", `/v1/jobs/${id}/retry`);
    expect(await farm.finished(id)).toMatchObject({ state: "done", chunks: { done: 10 }, frames: { done: 100 } });
    expect(await chunksOf(id)).toEqual(expect.arrayContaining(kept));
  });

  test("a drained worker takes no more chunks", async () => {
    const [drained, other] = await farm.json("GET", "/v1/workers");
    await farm.call("POST", `/v1/workers/${drained.id}/drain`);
    await until(() => farm.log().includes('"draining"'));
    const { id } = await farm.post({ script: "BlankClip(length=12).ShowFrameNumber()", chunkFrames: 2 });
    await farm.finished(id);
    expect((await chunksOf(id)).map(({ worker }) => worker)).toEqual(Array(6).fill(other.id));
  });
});

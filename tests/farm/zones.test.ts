import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { framefarm } from "../support/command.ts";
import { startEmbeddedFarm } from "../support/farms.ts";
import { decodedFrames, decodeWarnings, ffmpeg, makeClip, probe, psnr } from "../support/ffmpeg.ts";
import { folderWith } from "../support/folders.ts";

const FRAME_BYTES = 160 * 96 * 1.5;
const folder = folderWith({
  "a.avs": 'FFmpegSource2("clip.mp4", atrack=-1).Trim(0, 59)',
  "trimmed.avs": 'Import("a.avs").Trim(10, 39)',
});
const read = (name) => readFileSync(join(folder, name));
const render = (words) => framefarm(["render", ...words.split(" ")], { cwd: folder });

let farm;
beforeAll(async () => {
  makeClip(folder);
  [farm] = await Promise.all([startEmbeddedFarm(1), render("trimmed.avs -o trimmed.raw -o trimmed.pcm")]);
});
afterAll(() => farm?.stop());

/** For frames 10 to 39 with poor zones at 15 to 26 and at 30. */
function expectZones(name, keyframes) {
  expect(decodeWarnings(folder, name)).toBe("");
  const { packets } = probe(folder, name, "-show_packets", "-select_streams", "v");
  const shown = packets.toSorted((a, b) => a.pts - b.pts);
  expect(shown.map(({ pts_time }) => Math.round((pts_time * 24_000) / 1001))).toEqual([...Array(30).keys()]);
  expect(shown.flatMap(({ flags }, n) => (flags.startsWith("K") ? [n] : []))).toEqual(keyframes);
  const [decoded, source] = [decodedFrames(folder, name), read("trimmed.raw")];
  const frame = (bytes, n) => bytes.subarray(n * FRAME_BYTES, (n + 1) * FRAME_BYTES);
  const qualities = shown.map((_, n) => psnr(frame(decoded, n), frame(source, n)));
  const zoned = (_, n) => (n >= 5 && n <= 16) || n === 20;
  expect(Math.max(...qualities.filter(zoned))).toBeLessThan(Math.min(...qualities.filter((_, n) => !zoned(_, n))));
}

const zonesAt = (crf) => `--frames 10-39 --crf 4 --zone 15-26:crf=${crf} --zone 30-30:crf=${crf} --zone 50-:crf=9`;

describe("render", () => {
  test.each([
    ["h264", 45],
    ["hevc", 45],
    ["av1", 63],
    ["vp9", 63],
  ])("zones change the quality of just their frames in %s", async (codec, crf) => {
    const done = await render(`a.avs -o ${codec}.mp4 --codec ${codec} --preset veryfast --threads 1 ${zonesAt(crf)}`);
    expect(done.status, done.stderr).toBe(0);
    expectZones(`${codec}.mp4`, [0, 5, 17, 20, 21]);
  });

  test("a range is what Trim gives, and options reach the encoder", async () => {
    const options = "--encoder-option keyint=12 --encoder-option aq-strength=1.25 --encoder-option mbtree=false";
    const done = await render(`a.avs --frames 10-39 -o r.raw -o r.pcm -o r.mp4 ${options}`);
    expect(done.status, done.stderr).toBe(0);
    expect(read("r.raw").equals(read("trimmed.raw"))).toBe(true);
    expect(read("r.pcm").equals(read("trimmed.pcm"))).toBe(true);
    // x264 writes its settings into the stream.
    expect(read("r.mp4").toString("latin1")).toMatch(/ keyint=12 .* mbtree=0 .* aq=1:1\.25/);
  });

  test.each([
    ["-o x.mp4 --frames 10-60", /range of frames 10 to 60 does not fit the clip, which has 60 frames/],
    ["-o x.mp4 --frames 9-3", /--frames .* FIRST-LAST/],
    ["-o x.mp4 --encoder-option me=hex:ref=1", /me for h264 must be/],
    ["-o x.y4m --zone 0-5:crf=9", /--zone.* need an \.mp4/],
  ])("%s is wrong usage", async (words, message) => {
    expect(await render(`a.avs ${words}`)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

describe("the farm", () => {
  test("renders a range with its sound, and zones that cross chunks", async () => {
    const done = await farm.submit(folder, `a.avs -o farm.mov --audio-codec pcm --max-chunk-frames 12 ${zonesAt(45)}`);
    expect(done.status, done.stderr).toBe(0);
    const [{ id }] = await farm.json("GET", "/v1/jobs");
    const chunks = await farm.json("GET", `/v1/jobs/${id}/chunks`);
    expect(Math.max(...chunks.map(({ start, end }) => end - start))).toBeLessThanOrEqual(12);
    const keyframes = new Set([5, 17, 20, 21, ...chunks.map(({ start }) => start)]);
    expectZones(
      "farm.mov",
      [...keyframes].sort((a, b) => a - b),
    );
    expect(ffmpeg(folder, "-i farm.mov -f f32le -").equals(read("trimmed.pcm"))).toBe(true);
  });

  test("fails a zone that needs another codec header before any chunk is queued", async () => {
    const zones = [{ start: 5, end: 9, preset: "ultrafast" }];
    const { id } = await farm.post({ script: "BlankClip(length=20, width=64, height=64)", output: { zones } });
    const error = expect.stringMatching(/zone with .*ultrafast.*one codec header/);
    expect(await farm.finished(id)).toMatchObject({ state: "failed", error, chunks: { total: 0 } });
  });

  test.each([
    [{ output: { encoderOptions: { stats: "a.log" } } }, /no encoder option "stats"/],
    [{ output: { zones: [{ start: 0, end: 5, crf: 70 }] } }, /zone of frames 0 to 4: crf/],
    [{ range: { start: 5, end: 2 } }, /end of the range/],
    [{ minChunkFrames: 9, maxChunkFrames: 9 }, /maxChunkFrames/],
  ])("refuses %j", async (fields, detail) => {
    const problem = await farm.post({ script: "BlankClip()", ...fields });
    expect(problem).toMatchObject({ status: 422, detail: expect.stringMatching(detail) });
  });
});

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { framefarm, ROOT } from "../support/command.ts";
import { decodedFrames, decodeWarnings, ffmpeg, makeClip, probe } from "../support/ffmpeg.ts";
import { folderWith } from "../support/folders.ts";

const COCKATOO = resolve(ROOT, "../shared/footage/cockatoo.mp4");

/** What must hold on every deployment. */
export function testRendering(getFarm) {
  const folder = folderWith({
    "lib/edit.avsi": "function Edit(clip c) { c.Trim(50, 90) ++ c.Trim(3, 31).Invert() }",
    "edit.avs":
      'Import("lib/edit.avsi")\nFFmpegSource2("clip" + ".mp4", atrack=-1).Edit()\nCrop(4, 2, -6, -8).Spline36Resize(128, 72)',
  });
  const read = (name) => readFileSync(join(folder, name));
  beforeAll(async () => {
    makeClip(folder);
    expect(
      (await framefarm(["render", "edit.avs", "-o", "linear.raw", "-o", "linear.pcm"], { cwd: folder })).status,
    ).toBe(0);
  });

  test.each([1, 7, 24, 1000])(
    "FFV1 in chunks of %i frames equals a linear render, in picture and sound",
    async (size) => {
      const done = await getFarm().submit(
        folder,
        `edit.avs -o farm.mkv --codec ffv1 --audio-codec pcm --json --chunk-frames ${size}`,
      );
      expect(done.status, done.stderr).toBe(0);
      expect(JSON.parse(done.stdout)).toMatchObject({
        state: "done",
        frames: { total: 70, done: 70 },
        chunks: { total: Math.ceil(70 / size) },
      });
      expect(read("linear.raw").length).toBe(70 * 128 * 72 * 1.5);
      expect(decodedFrames(folder, "farm.mkv").equals(read("linear.raw"))).toBe(true);
      expect(ffmpeg(folder, "-i farm.mkv -f f32le -").equals(read("linear.pcm"))).toBe(true);
    },
  );

  test("check foretells the cuts that the farm makes", async () => {
    const farm = getFarm();
    const words = "edit.avs --codec ffv1 --min-chunk-frames 5 --max-chunk-frames 20 --json";
    const [checked, submitted] = await Promise.all([
      framefarm(["check", ...words.split(" ")], { cwd: folder }),
      farm.submit(folder, words),
    ]);
    const { id } = await farm.finished(JSON.parse(submitted.stdout).id);
    const ends = (await farm.json("GET", `/v1/jobs/${id}/chunks`)).map(({ end }) => end);
    expect(JSON.parse(checked.stdout).plan.chunks.map(({ endFrame }) => endFrame)).toEqual(ends);
  });

  test("H.264 chunks join into an MP4 with exact timestamps, colour tags and its index in front", async () => {
    const farm = getFarm();
    const { id } = JSON.parse((await farm.submit(folder, "edit.avs -o farm.mp4 --chunk-frames 8 --json")).stdout);
    expect(decodeWarnings(folder, "farm.mp4")).toBe("");
    const { video, audio, packets } = probe(folder, "farm.mp4", "-show_packets");
    expect(video).toMatchObject({
      nb_read_frames: "70",
      r_frame_rate: "24000/1001",
      time_base: "1/24000",
      color_space: "bt709",
    });
    const times = packets.filter(({ codec_type }) => codec_type === "video").map(({ pts }) => pts);
    expect(times.toSorted((a, b) => a - b)).toEqual(Array.from({ length: 70 }, (_, n) => n * 1001));
    expect(Number(audio.start_time)).toBe(0);
    expect(Number(audio.duration)).toBeCloseTo((70 * 1001) / 24_000, 2);
    expect(read("farm.mp4").indexOf("moov")).toBeLessThan(read("farm.mp4").indexOf("mdat"));

    const lines = farm
      .log()
      .split("\n")
      .filter((line) => line.includes(id));
    const finished = lines
      .map((line) => JSON.parse(line))
      .filter(({ name, task, msg }) => name === "worker" && task === "chunk" && msg === "finished");
    expect(finished.map(({ chunk }) => chunk).sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8]);
  });

  test("Normalize's report, from the probe's one scan, is that of a linear render", async () => {
    writeFileSync(join(folder, "loud.avs"), 'Import("edit.avs").Trim(0, 8).Normalize(show=true)');
    expect((await framefarm(["render", "loud.avs", "-o", "loud.raw"], { cwd: folder })).status).toBe(0);
    const done = await getFarm().submit(folder, "loud.avs -o loud.mkv --codec ffv1 --chunk-frames 3");
    expect(done.status, done.stderr).toBe(0);
    expect(decodedFrames(folder, "loud.mkv").equals(read("loud.raw"))).toBe(true);
  });

  test("a desktop script with a library, a counter and a log gives what it gives on one machine", async () => {
    const script = [
      'LoadPlugin("C:\\plugins\\Unknown.dll")',
      'FFVideoSource("D:\\Bänder\\Tape.MP4").Trim(0, frames - 1).Logged()',
      "global seen = 0",
      'ScriptClip("global seen = seen + Round(AverageLuma) % 7" + Chr(10) + "seen % 2 == 0 ? Invert() : last")',
      'WriteFileStart("C:\\logs\\luma é.txt", "title").WriteFileEnd("luma é.txt", "frames")',
    ];
    const library =
      'function Logged(clip c) { c.WriteFile("luma é.txt", "current_frame", """ " " """, "YPlaneMedian") }';
    const desktop = folderWith({
      "film/a.avs": Buffer.from(script.join("\r\n"), "latin1"),
      "lib/Log.AVSI": Buffer.from(`\ufeff${library}`, "utf16le"),
      "tapes/tape.mp4": read("clip.mp4"),
    });
    const options = 'film/a.avs --include lib --map d:/bänder=tapes --set frames=30 --set title="+Assert(false)+';
    const log = join(desktop, "film/luma é.txt");
    expect((await framefarm(["render", ...options.split(" "), "-o", "a.raw"], { cwd: desktop })).status).toBe(0);
    const linear = readFileSync(log, "utf8");
    expect(linear).toMatch(/^"\+Assert\(false\)\+\n0 \d+\n(\d+ \d+\n){29}30\n$/);
    writeFileSync(log, "stale");

    const farm = getFarm();
    const done = await farm.submit(desktop, `${options} -o a.mkv --codec ffv1 --chunk-frames 4 --json`);
    expect(done.status, done.stderr).toBe(0);
    expect(decodedFrames(desktop, "a.mkv").equals(readFileSync(join(desktop, "a.raw")))).toBe(true);
    expect(readFileSync(log, "utf8")).toBe(linear);
    const { id } = JSON.parse(done.stdout);
    expect(await (await farm.call("GET", `/v1/jobs/${id}/files/luma é.txt`)).text()).toBe(linear);
    const warnings = (await farm.json("GET", `/v1/jobs/${id}/logs`))
      .filter(({ level }) => level === "warn")
      .map(({ message }) => message);
    expect(warnings).toEqual([
      expect.stringMatching(/^a\.avs:1:1: the plugin "Unknown\.dll"/),
      expect.stringMatching(/^a\.avs:4:1: ScriptClip reads seen/),
    ]);
    expect(done.stderr).toContain(`warning: ${warnings[1]}`);
  });

  test.runIf(existsSync(COCKATOO))(
    "two workers render real footage whose keyframes need the first packet",
    async () => {
      const script = `FFmpegSource2("${COCKATOO}", atrack=-1)\nTrim(20, 259)\nCrop(16, 8, -16, -8)\nSpline36Resize(480, 270)`;
      writeFileSync(join(folder, "bird.avs"), script);
      const farm = getFarm();
      const { id } = JSON.parse(
        (await farm.submit(folder, "bird.avs -o bird.mp4 --chunk-frames 30 --preset veryfast --json")).stdout,
      );
      const chunks = await farm.json("GET", `/v1/jobs/${id}/chunks`);
      expect(chunks).toHaveLength(8);
      expect(new Set(chunks.map(({ worker }) => worker)).size).toBe(2);
      expect(decodeWarnings(folder, "bird.mp4")).toBe("");
      const { video, audio } = probe(folder, "bird.mp4");
      expect(video).toMatchObject({ nb_read_frames: "240", r_frame_rate: "20/1", duration: "12.000000" });
      expect(Math.abs(audio.duration - 12)).toBeLessThan(1 / 20);
      const reference =
        "[1]trim=start_frame=20:end_frame=260,setpts=PTS-STARTPTS,crop=1248:704:16:8,scale=480:270[r];[0][r]psnr=f=-";
      const scores = ffmpeg(folder, `-i bird.mp4 -i ${COCKATOO} -lavfi ${reference} -an -f null -`).toString();
      const perFrame = [...scores.matchAll(/psnr_avg:([\d.]+)/g)].map((found) => Number(found[1]));
      expect(perFrame).toHaveLength(240);
      expect(Math.min(...perFrame)).toBeGreaterThan(36);
    },
  );
}

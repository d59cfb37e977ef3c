import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { framefarm } from "../../../../tests/support/command.ts";
import { decodedFrames, ffmpeg, probe } from "../../../../tests/support/ffmpeg.ts";
import { testMetadata } from "../../../../tests/support/metadata.ts";
import { withScript } from "../../../../tests/support/scripts.ts";
import { containerAt, mediaWriter, resolveOutput } from "../index.ts";

async function warningsOf(cwd, words) {
  const done = await framefarm(["render", ...words.split(" ")], { cwd });
  expect(done.status, done.stderr).toBe(0);
  return (done.stderr.match(/warning: .*/g) ?? []).join("\n");
}

const folder = testMetadata(warningsOf);

function render(script, words) {
  writeFileSync(join(folder, "local.avs"), script);
  return warningsOf(folder, `local.avs ${words}`);
}

test("Y4M states the aspect ratio and the field order", async () => {
  await render('FFVideoSource("tff.mp4").propSet("_SARNum", 20).propSet("_SARDen", 22)', "-o a.y4m");
  expect(probe(folder, "a.y4m").video).toMatchObject({ sample_aspect_ratio: "10:11", field_order: "tt" });
});

test("outputs without timestamps warn of a variable rate, unless the script has made it constant", async () => {
  const outputs = "-o b.y4m -o b.raw -o b/%02d.png";
  const warnings = await render('FFVideoSource("vfr.mkv")', outputs);
  expect(warnings.match(/(?<=warning: )\w+(?=( output)? has no timestamps.*fpsnum)/g)).toEqual(["Y4M", "raw", "PNG"]);
  expect(await render('FFVideoSource("vfr.mkv").AssumeFPS(25)', outputs)).toBe("");
});

test("a height at which x264 cannot code fields is coded as progressive, with a warning", async () => {
  const warnings = await render('FFVideoSource("tff.mp4").Crop(0, 0, 0, -2)', "-o c.mkv");
  expect(warnings).toMatch(/h264 cannot code fields at a height of 62/);
});

test("the chroma of two fields stays apart where the codec needs another subsampling", async () => {
  ffmpeg(folder, "-f lavfi -i color=s=64x64:d=0.04,geq=128:64+128*mod(Y\\,2):128 -c:v ffv1 fields.mkv");
  await render('FFVideoSource("fields.mkv").propSet("_FieldBased", 2)', "-o d.mov --codec prores");
  const u = decodedFrames(folder, "d.mov", "yuv422p").subarray(64 * 64);
  for (let y = 0; y < 64; y++) expect(Math.abs(u[32 * y + 16] - (y % 2 ? 192 : 64)), `row ${y}`).toBeLessThan(3);
});

test("WAV names any speakers, and Opus warns of those that it cannot", async () => {
  const script = 'BlankClip(length=2, channels=3, sample_type="float").SetChannelMask(true, $103).KillVideo()';
  expect(await render(script, "-o e.wav -o e.webm")).toMatch(/^warning: opus in webm .* 0x103[^\n]*$/);
  expect(readFileSync(join(folder, "e.wav")).includes(Buffer.from([3, 1, 0, 0, 3, 0, 0, 0]))).toBe(true);
});

test("HDR10 data that no format can hold is refused by name", async () => {
  writeFileSync(join(folder, "bad.avs"), 'BlankClip(length=1).propSet("ContentLightLevelMax", -1)');
  const { status, stderr } = await framefarm(["render", "bad.avs", "-o", "f.mp4"], { cwd: folder });
  expect(status).not.toBe(0);
  expect(stderr).toContain("ContentLightLevelMax must be a number from 0 to 65535 (got -1)");
});

test.each([
  [8, "", [0, 30, 65]],
  [10, "", [0, 30, 65]],
  [8, " --encoder-option scenecut=false", [0]],
])("VP9 of %i bits%s has keyframes at %j: none just after a cut, or in a dissolve", async (bits, option, expected) => {
  const script = `function Shot(n, grey) { BlankClip(n, 64, 64, "YV12", color=grey * $010101).KillAudio() }
    (Shot(30, 0) + Shot(5, 255) + Shot(30, 0) + Shot(50, 128)).Dissolve(Shot(30, 255), 20).ConvertBits(${bits})`;
  await render(script, `-o cuts.webm --preset ultrafast${option}`);
  const { packets } = probe(folder, "cuts.webm", "-show_packets");
  expect(packets.flatMap(({ flags }, n) => (flags.startsWith("K") ? [n] : []))).toEqual(expected);
});

test("SVT-AV1 gives no thread real-time priority, as it would for root", () => {
  const policies = withScript('BlankClip(pixel_type="YV12")', ({ video, host: { engine } }) => {
    const output = resolveOutput({ codec: "av1", preset: "ultrafast" });
    const { operation } = mediaWriter(containerAt(join(folder, "e.mkv"), "mkv"), { video }, output, 1);
    engine.executor.createKernel(operation.kernel, operation.params());
    const statusOf = (thread) =>
      readFileSync(`/proc/self/task/${thread}/stat`, "utf8").replace(/.*\) /s, "").split(" ");
    return readdirSync("/proc/self/task").map((thread) => statusOf(thread)[38]);
  });
  expect(new Set(policies)).toEqual(new Set(["0"]));
});

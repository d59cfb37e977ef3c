import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { framefarm, startFramefarm, until } from "./support/command.ts";
import { decodedFrames, ffmpeg, probe } from "./support/ffmpeg.ts";
import { folderWith } from "./support/folders.ts";

async function run(script, words, files = {}) {
  const cwd = folderWith({ "a.avs": script, ...files });
  const result = await framefarm(words.split(" "), { cwd });
  return Object.assign(result, { cwd, read: (name) => readFileSync(join(cwd, name)) });
}

describe("info", () => {
  test("describes a clip", async () => {
    const { stdout } = await run("BlankClip(fps=30000, fps_denominator=1001).AssumeTFF()", "info a.avs --json");
    expect(JSON.parse(stdout)).toEqual({
      video: {
        width: 640,
        height: 480,
        frames: 240,
        fpsNum: 30_000,
        fpsDen: 1001,
        pixelType: "RGB32",
        fieldBased: false,
        topFieldFirst: true,
      },
      audio: { rate: 44_100, channels: 1, samples: 353_152, sampleType: "16bit" },
    });
  });

  test("prints other values, with all 64 bits", async () => {
    const { stdout } = await run('[9007199254740993, 0.5, "a", [true], Undefined]', "info a.avs --json");
    expect(stdout).toBe('{"value":[9007199254740993,0.5,"a",[true],null]}\n');
  });

  test("--set gives values, never code", async () => {
    const { stdout } = await run(
      "[a + 1, b / 4, !c, d, e, f]",
      'info a.avs --json --set a=9007199254740992 --set b=2.0 --set c=TRUE --set d=1+1 --set e="7" --set f=$ff',
    );
    expect(stdout).toBe('{"value":[9007199254740993,0.5,false,"1+1","7",255]}\n');
  });

  test("a guessed code page is announced, and --encoding replaces the guess", async () => {
    const script = Buffer.from('"\xe4"', "latin1");
    expect(await run(script, "info a.avs")).toMatchObject({
      stdout: 'Value: "ä"\n',
      stderr: expect.stringContaining("read as windows-1252"),
    });
    expect(await run(script, "info a.avs --encoding cp1251")).toMatchObject({ stdout: 'Value: "д"\n', stderr: "" });
  });

  test("a script that hoards memory gets an error, not a crash", async () => {
    const script = 'a = [] while (true) { a = ArrayAdd(a, UCase(FillStr(16000000, "a"))) }';
    expect(await run(script, "info a.avs")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^a\.avs:1:\d+: .*MB of memory/),
    });
  });

  test("an error starts with its place and shows the line", async () => {
    const { status, stdout, stderr } = await run(
      'BlankClip(pixel_type="YV12")\r\n\r\nCrop(1, 0, -1, 0)\r\n',
      "info a.avs",
    );
    expect([status, stdout]).toEqual([1, ""]);
    expect(stderr).toBe("a.avs:3:1: Crop: left must be even for YV12 (got 1)\n    Crop(1, 0, -1, 0)\n    ^\n");
  });
});

test.each([
  ["render a.avs", /--output/],
  ["render a.avs -o a.avi", /cannot tell what to write/],
  ["render a.avs -o a.png", /%05d/],
  ["render a.avs -o a.webm --codec prores", /webm container cannot hold prores/],
  ["render a.avs -o a.raw --crf 3", /need an \.mp4/],
  ["render a.avs -o a.mp4 --crf 52", /from 0 to 51/],
  ["render a.avs -o - --json", /standard output/],
  ["render a.avs -o null --threads 0", /whole number/],
  ["submit a.avs -o a.y4m", /use framefarm render/],
  ["api", /DATABASE_URL is not set/],
  ["paint", /unknown command/],
])("framefarm %s is wrong usage", async (words, message) => {
  expect(await run("BlankClip()", words)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

describe("render", () => {
  test.each([
    ["RGB32", "colors=[1,2,3,4]", [3, 2, 1, 4, 3, 2, 1, 4]],
    ["RGB24", "colors=[1,2,3]", [3, 2, 1, 3, 2, 1]],
    ["RGBP10", "colors=[1,2,515]", [2, 0, 2, 0, 3, 2, 3, 2, 1, 0, 1, 0]],
    ["YUY2", "colors=[1,2,3]", [1, 2, 1, 3]],
  ])(".raw lays out %s", async (type, colors, bytes) => {
    const { read } = await run(
      `BlankClip(length=1, width=2, height=1, pixel_type="${type}", ${colors})`,
      "render a.avs -o a.raw",
    );
    expect([...read("a.raw")]).toEqual(bytes);
  });

  test("one pass writes several outputs, and ffmpeg reads the same from each", async () => {
    const script = 'ColorBars(64, 48, "YUV422P10").Trim(0, 9)';
    const { cwd, read, bytes, status } = await run(
      script,
      "render a.avs -o a.raw -o a.pcm -o a.y4m -o a.wav -o - -o a.mkv --codec ffv1",
    );
    expect(status).toBe(0);
    expect(read("a.raw").length).toBe(10 * 64 * 48 * 4);
    expect(bytes.equals(read("a.y4m"))).toBe(true);
    for (const name of ["a.y4m", "a.mkv"]) expect(decodedFrames(cwd, name).equals(read("a.raw"))).toBe(true);
    expect(read("a.pcm").length).toBe(16_016 * 8);
    expect(ffmpeg(cwd, "-i a.wav -f f32le -").equals(read("a.pcm"))).toBe(true);
  });

  test.each([
    ["RGB32", "bgra"],
    ["RGB24", "bgr24"],
    ["RGBAP16", "gbrap16le"],
    ["YUY2", "yuyv422"],
    ["YV411", "yuv411p"],
  ])("FFV1 keeps %s without loss", async (type, layout) => {
    const script = `ColorBars(128, 48, "${type}").Trim(0, 1).Spline36Resize(100, 40).Crop(4, 1, 0, 0)`;
    const { cwd, read } = await run(script, "render a.avs -o a.raw -o a.mkv --codec ffv1");
    expect(decodedFrames(cwd, "a.mkv", layout).equals(read("a.raw"))).toBe(true);
  });

  // The levels of pure red, from the matrices' definitions.
  test.each([
    [640, 480, "smpte170m", [81, 90, 240]],
    [1280, 720, "bt709", [63, 102, 240]],
  ])("RGB at %ix%i becomes 4:2:0 with the matrix that it is tagged with", async (width, height, matrix, levels) => {
    const { cwd } = await run(
      `BlankClip(length=1, width=${width}, height=${height}, color=$ff0000)`,
      "render a.avs -o a.mp4 --crf 0",
    );
    expect(probe(cwd, "a.mp4").video).toMatchObject({ pix_fmt: "yuv420p", color_space: matrix, color_range: "tv" });
    const frame = decodedFrames(cwd, "a.mp4");
    expect([frame[0], frame[width * height], frame.at(-1)]).toEqual(levels);
  });

  test("24-bit sound takes three bytes a sample", async () => {
    const { read } = await run('BlankClip(length=24, sample_type="24bit", channels=2)', "render a.avs -o a.pcm");
    expect(read("a.pcm").length).toBe(44_100 * 6);
  });

  test("a failed render leaves the old file, and nothing else", async () => {
    const { status, stderr, cwd, read } = await run("BlankClip()", "render a.avs -o a.mp4 -o a.y4m", {
      "a.mp4": "old",
    });
    expect([status, stderr]).toEqual([1, expect.stringContaining("Y4M cannot hold RGB32")]);
    expect([readdirSync(cwd), String(read("a.mp4"))]).toEqual([["a.avs", "a.mp4"], "old"]);
  });

  test("Ctrl-C leaves no partial file", async () => {
    const cwd = folderWith({ "a.avs": "ColorBars()" });
    const render = startFramefarm(["render", "a.avs", "-o", "a.mp4"], { cwd });
    await until(() => readdirSync(cwd).length > 1);
    expect((await render.stop("SIGINT")).status).toBe(130);
    expect(readdirSync(cwd)).toEqual(["a.avs"]);
  });

  test("a chain of 5,000 filters renders", async () => {
    const script =
      'function f(c, n) { n == 0 ? c : f(c.Invert(), n - 1) }\nBlankClip(1, 2, 1, "Y8", colors=[7]).f(5001)';
    expect([...(await run(script, "render a.avs -o a.raw")).read("a.raw")]).toEqual([248, 248]);
  });
});

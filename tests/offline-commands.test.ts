import { join } from "node:path";
import { expect, test } from "vitest";
import { createProgram } from "../packages/cli/src/program.ts";
import { framefarm, launch, ROOT } from "./support/command.ts";
import { folderWith } from "./support/folders.ts";

const run = (words, files, env) => framefarm(words.split(" "), { cwd: folderWith(files), env });

test("check names all that a script lacks at once", async () => {
  const script = 'AviSource("gone.avi")\nQTGMC()\nLevles(0, 1, 255, 0, 255)\nWidth > 9000 ? Dehalo() : last';
  const { status, stderr } = await run("check a.avs", { "a.avs": script });
  expect(stderr.match(/^a\.avs:\d+/gm)).toEqual(["a.avs:1", "a.avs:2", "a.avs:3", "a.avs:4"]);
  expect(stderr).toMatch(/gone\.avi.*QTGMC.*Did you mean 'Levels'.*if this is reached: .*Dehalo.*has 3 errors\n$/s);
  expect(status).toBe(1);
});

test("check splits the chosen frames, and tells of a script that depends on earlier ones", async () => {
  const script =
    'BlankClip(length=99, width=16, height=16, pixel_type="YV12")\nglobal n = 0\nScriptClip("global n = n + 1\nlast")';
  const { stdout } = await run("check a.avs --frames 0-24 --chunk-frames 10 --json", { "a.avs": script });
  const { errors, plan } = JSON.parse(stdout);
  expect(errors).toEqual([]);
  expect(plan).toMatchObject({ reusableAfterEdits: false, history: expect.any(String) });
  expect(plan.chunks.map(({ endFrame }) => endFrame)).toEqual([10, 20, 25]);
});

test("filters describes a filter in any letter case, and suggests a name", async () => {
  const [known, unknown] = await Promise.all([run("filters tweak"), run("filters Twaek")]);
  expect(known.stdout).toMatch(/^Tweak\(clip clip, float "hue".*\n {2}sat +float +default 1/s);
  expect(unknown).toMatchObject({ status: 1, stderr: expect.stringContaining("Did you mean 'Tweak'?") });
});

test("doctor goes on after an addon that does not load, and gives each trouble a remedy", async () => {
  const data = folderWith({ "nnedi3_weights.bin": "short" });
  const env = {
    FRAMEFARM_ADDON: join(data, "gone.node"),
    FRAMEFARM_DATA_DIR: data,
    FRAMEFARM_PLUGINS: join(data, "gone"),
  };
  const { status, stdout } = await run("doctor", {}, env);
  for (const subject of ["addon", "weights", "plugins"])
    expect(stdout).toMatch(new RegExp(`^FAILED +${subject} .*\n +→ `, "m"));
  expect(stdout).toMatch(/^WARNING +farm .*\n +→ .*framefarm up/m);
  expect(status).toBe(1);
});

test("ffmpeg reads a render from a pipe, and may stop early", async () => {
  const cwd = folderWith({
    "a.avs": 'BlankClip(length=300, width=64, height=48, pixel_type="YV12", color_yuv=$405060)',
  });
  const piped = (limit) => {
    const line = `"$0" render a.avs -o - | ffmpeg -v error -i - ${limit} -f rawvideo -`;
    return launch("bash", ["-o", "pipefail", "-c", line, `${ROOT}node_modules/.bin/framefarm`], { cwd }).ended;
  };
  const frame = Buffer.concat([Buffer.alloc(3072, 0x40), Buffer.alloc(768, 0x50), Buffer.alloc(768, 0x60)]);
  const [whole, start] = await Promise.all([piped(""), piped("-frames:v 1")]);
  expect(whole.status).toBe(0);
  expect(whole.bytes.equals(Buffer.concat(Array(300).fill(frame)))).toBe(true);
  expect(start.bytes.equals(frame)).toBe(true);
  expect(start.stderr).not.toMatch(/^ +at /m);
});

test("every command's help has examples, and every one with a result has --json", () => {
  const all = (command) => [command, ...command.commands.flatMap(all)];
  for (const command of all(createProgram())) {
    let help = "";
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    expect(help, command.name()).toMatch(/\nExamples:\n.*framefarm /s);
    if (command.commands.length === 0 && !["up", "api", "worker", "stitcher", "migrate"].includes(command.name()))
      expect(help, command.name()).toMatch(/^ +--json/m);
  }
});

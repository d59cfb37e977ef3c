import { expect, test } from "vitest";
import { framefarm } from "../support/command.ts";
import { folderWith } from "../support/folders.ts";

/** Line 3 makes 750 times the pixels of line 4, each from 64 taps and not from one. */
const SCRIPT = [
  'ColorBars(64, 48, pixel_type="YV12").Trim(0, 3)',
  "ShowFrameNumber(size=12)",
  "SincResize(1536, 1500, taps=32).SincResize(64, 48, taps=32)",
  "Invert()",
].join("\n");

function expectHeavyLine(rows) {
  const sum = (holds) => rows.filter(holds).reduce((total, { seconds }) => total + seconds, 0);
  const [light, heavy] = [4, 3].map((number) => sum(({ scriptLine }) => scriptLine === number));
  expect(light).toBeGreaterThan(0);
  expect(heavy).toBeGreaterThan(10 * light);
  expect(heavy).toBeGreaterThan(sum(({ kind }) => kind === "filter") / 2);
  expect(rows.filter(({ line }) => line === 3)).toMatchObject([
    { file: expect.stringMatching(/\.avs$/), filter: "SincResize" },
  ]);
  for (const kind of ["encoder", "planning", "sound"]) expect(rows.filter((row) => row.kind === kind)).toHaveLength(1);
}

export function testProfiles(getFarm) {
  const cwd = folderWith({ "heavy.avs": SCRIPT });

  test("render --profile puts most time on the heavy line", async () => {
    const done = await framefarm("render heavy.avs -o local.mkv --codec ffv1 --profile --json".split(" "), { cwd });
    expect(done.status, done.stderr).toBe(0);
    const { video, profile } = JSON.parse(done.stdout);
    expect(video.frames).toBe(4);
    expectHeavyLine(profile);
    expect(done.stderr).toMatch(/\d\.\d{3} +\d+\.\d% +SincResize +heavy\.avs:3\n/);
  });

  test("a job's profile does so over its chunks and sound", async () => {
    const farm = getFarm();
    const { id } = await farm.post({ script: SCRIPT, output: { codec: "ffv1" }, chunkFrames: 2 });
    expect(await farm.finished(id)).toMatchObject({ state: "done", chunks: { total: 2 } });
    expectHeavyLine(await farm.json("GET", `/v1/jobs/${id}/profile`));
  });
}

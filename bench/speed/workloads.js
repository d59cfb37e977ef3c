import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createJiti } from "jiti";

/** For want of a folder of workloads. As there, a first line gives ffmpeg's arguments for the same work. */
const STAND_INS = {
  resize: `# ffmpeg: -i raw.y4m -vf zscale=2560:1440:filter=spline36,zscale=960:540:filter=lanczos
FFVideoSource("raw.y4m").Spline36Resize(2560, 1440).LanczosResize(960, 540)`,
  deinterlace: `# ffmpeg: -i raw.y4m -vf bwdif=mode=1:parity=bff
FFVideoSource("raw.y4m").BWDIF(2)`,
  restore: `FFVideoSource("raw.y4m").TemporalSoften(1, 4, 4).RemoveGrain(4).SangNom2().TUnsharp()`,
  transcode: `# ffmpeg: -i long.mp4 -vf zscale=1280:720:filter=lanczos
FFmpegSource2("long.mp4", atrack=-1).LanczosResize(1280, 720)`,
};
const STAND_IN_FOOTAGE = [
  "-f lavfi -i testsrc2=s=1920x1080:r=24:d=12 -vf noise=alls=4:allf=t raw.y4m",
  "-stream_loop 5 -i raw.y4m -f lavfi -i sine=r=48000 -shortest -preset veryfast -g 48 long.mp4",
];
/** Both programs default to a window of 32x4, 32 neurons and the new prescreener. */
const NNEDI3 = `# ffmpeg: -i raw.y4m -frames:v 24 -vf nnedi=weights=nnedi3_weights.bin:field=t
FFVideoSource("raw.y4m").Trim(0, length=24).nnedi3(1)`;

/** Fills `footage` with scripts and their inputs, unless it has them. @param {string} footage @param {string} [maker] */
export async function prepareWorkloads(footage, maker) {
  mkdirSync(footage, { recursive: true });
  if (!existsSync(join(footage, "complete"))) {
    console.error(`Making about 1 GB of footage in ${footage}.`);
    if (maker) execFileSync(maker, [footage], { stdio: "inherit" });
    else makeStandIns(footage);
    writeFileSync(join(footage, "complete"), "");
  }
  const support = fileURLToPath(new URL("../../tests/support/nnedi3-weights.ts", import.meta.url));
  /** @type {{ testWeights(): Float32Array }} */
  const { testWeights } = await createJiti(import.meta.url).import(support);
  if (!existsSync(join(footage, "nnedi3_weights.bin")))
    writeFileSync(join(footage, "nnedi3_weights.bin"), testWeights());
  writeFileSync(join(footage, "nnedi3.avs"), NNEDI3);
}

/** @param {string} footage */
function makeStandIns(footage) {
  for (const [name, script] of Object.entries(STAND_INS)) writeFileSync(join(footage, `${name}.avs`), script);
  for (const words of STAND_IN_FOOTAGE)
    execFileSync("ffmpeg", ["-nostdin", "-v", "error", "-y", ...words.split(" ")], { cwd: footage });
}

/** Undefined if the script's first line gives none. @param {string} footage @param {string} name */
export function ffmpegCommand(footage, name) {
  const words = /^# ffmpeg: (.*)/.exec(readFileSync(join(footage, `${name}.avs`), "utf8"))?.[1];
  return words === undefined ? undefined : ["ffmpeg", "-nostdin", "-v", "error", "-y", ...words.trim().split(/\s+/)];
}

/** Writes a workload with one more line, and gives its file. @param {string} footage @param {string} name @param {string} line */
export function followedBy(footage, name, line) {
  const file = `${name}-${line.replace(/\W/g, "")}.avs`;
  writeFileSync(join(footage, file), `${readFileSync(join(footage, `${name}.avs`), "utf8")}\n${line}\n`);
  return file;
}

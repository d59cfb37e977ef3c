import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  Clip,
  DiskTree,
  InputFiles,
  mediaWriter,
  type OutputFormat,
  openScript,
  packetFileAt,
  requireClip,
  resolveOutput,
  tryEncoders,
} from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import { addon } from "@framefarm/native";
import { type Finding, failed, ok, warning } from "./finding.ts";

const FONTS = [
  ["Liberation Sans", "fonts-liberation"],
  ["Liberation Serif", "fonts-liberation"],
  ["Liberation Mono", "fonts-liberation"],
  ["DejaVu Sans", "fonts-dejavu-core"],
] as const;

const ENCODERS: readonly (readonly [library: string, asked: Partial<OutputFormat>])[] = [
  ["libx264", { codec: "h264" }],
  ["libx265", { codec: "hevc" }],
  ["libsvtav1", { codec: "av1" }],
  ["libvpx", { codec: "vp9" }],
  ["prores_ks", { codec: "prores" }],
  ["ffv1", { codec: "ffv1" }],
  ["png", { container: "png" }],
  ["aac", { container: "mkv", audioCodec: "aac" }],
  ["libopus", { container: "mkv", audioCodec: "opus" }],
  ["flac", { container: "mkv", audioCodec: "flac" }],
  ["pcm", { container: "mkv", audioCodec: "pcm" }],
];
/** A job that names no codec needs these. */
const DEFAULT_CODECS: readonly string[] = ["h264", "aac"];
const TEST_CLIP = 'BlankClip(length=1, width=64, height=64, pixel_type="YV12", audio_rate=48000, channels=2)';

/** The addon, and all that can be asked only of it. */
export function* examineEngine(): Generator<Finding> {
  try {
    addon();
  } catch (error) {
    const wrongSetting = error instanceof Error && error.message.startsWith("FRAMEFARM_");
    const remedy = process.env.FRAMEFARM_ADDON
      ? "Unset FRAMEFARM_ADDON, or name a build of the addon in it."
      : "Run `npm run setup` in a checkout, or `npm rebuild framefarm` where the package is installed.";
    yield failed("addon", error, wrongSetting ? "Correct or unset that variable." : remedy);
    return;
  }
  yield ok("addon", "loads");
  yield* libraries();
  yield* encoders();
  yield vectorTarget();
  yield fonts();
}

function* libraries(): Generator<Finding> {
  const versions = addon().libraryVersions();
  for (const [name, version] of Object.entries(versions)) yield ok(`library ${name}`, readable(name, version));
  if (!versions.postproc) {
    const remedy = "If your scripts use it, install libpostproc-dev and run `npm run setup`.";
    yield warning("library postproc", "is missing, so sources cannot postprocess", remedy);
  }
}

/** Some libraries pack their version into one number. */
function readable(name: string, version: string): string {
  if (!/^\d+$/.test(version)) return version;
  const [number, base] = [Number(version), name === "fontconfig" ? 100 : 256];
  return [Math.floor(number / base ** 2), Math.floor(number / base) % base, number % base].join(".");
}

/** Each is opened, as for a job's probe. */
function* encoders(): Generator<Finding> {
  let folder: string;
  try {
    folder = mkdtempSync(join(tmpdir(), "framefarm-doctor-"));
  } catch (error) {
    yield failed("encoders", error, "Set TMPDIR to a folder that this user may write to.");
    return;
  }
  const files = new InputFiles(new DiskTree(), folder, {});
  const script = openScript({ name: "doctor", text: TEST_CLIP }, { filters: FILTERS, files, threads: 1 });
  try {
    const { video, audio } = requireClip(script.value);
    for (const [library, asked] of ENCODERS) {
      const output = resolveOutput(asked);
      const codec = asked.audioCodec ?? output.codec;
      const clip = asked.audioCodec ? new Clip(undefined, audio) : new Clip(video, undefined);
      try {
        tryEncoders(script.host.engine, mediaWriter(packetFileAt(join(folder, codec)), clip, output, 1));
        yield ok(`encoder ${codec}`, library);
      } catch (error) {
        const remedy = `Install FFmpeg's libraries built with ${library}, as Debian's and Ubuntu's are, and run \`npm run setup\`.`;
        yield (DEFAULT_CODECS.includes(codec) ? failed : warning)(`encoder ${codec}`, error, remedy);
      }
    }
  } finally {
    script.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

function vectorTarget(): Finding {
  const [active, all] = [addon().activeVectorTarget(), addon().vectorTargets()];
  if (active !== all.at(-1)) return ok("vector target", `${active}, of ${all.join(", ")}`);
  const remedy = "In a virtual machine, pass the host's CPU features through.";
  return warning("vector target", `only ${active}: frames are the same, but much slower`, remedy);
}

function fonts(): Finding {
  const missing = FONTS.filter(([family]) => {
    const file = addon().findFont({ family, bold: false, italic: false });
    return !file || addon().describeFont(file).family !== family;
  });
  const families = (list: readonly (readonly string[])[]): string => list.map(([family]) => family).join(", ");
  if (missing.length === 0) return ok("fonts", families(FONTS));
  const packages = [...new Set(missing.map(([, from]) => from))].join(" ");
  return warning(
    "fonts",
    `Subtitle and other text filters lack ${families(missing)}`,
    `sudo apt-get install ${packages}`,
  );
}

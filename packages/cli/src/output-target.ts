import { randomBytes } from "node:crypto";
import { accessSync, constants, existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import {
  CONTAINERS,
  type Container,
  type EncoderOptions,
  type FrameSpan,
  OutputError,
  type OutputFormat,
  resolveOutput,
  type Zone,
} from "@framefarm/core/output-format";
import { UsageError } from "./exit.ts";

/** The flags that `render` and `submit` share. */
export interface Encoding extends Partial<Pick<OutputFormat, "codec" | "crf" | "preset" | "audioCodec">> {
  readonly encoderOption?: readonly (readonly [name: string, value: EncoderOptions[string]])[];
  readonly zone?: Zone[];
  readonly frames?: FrameSpan;
}

const BARE_KINDS = ["y4m", "wav", "raw", "pcm"] as const;
const FRAME_NUMBER = /%(0\d{1,2})?d/;

/** What an OUT argument asks for. */
export type OutputTarget = { readonly path: string } & (
  | { readonly kind: (typeof BARE_KINDS)[number] | "null" | "stdout" }
  | { readonly kind: "encoded"; readonly format: OutputFormat }
);

export function parseTarget(path: string, encoding: Encoding): OutputTarget {
  if (path === "null" || path === "-") return { path, kind: path === "-" ? "stdout" : "null" };
  const extension = extname(path).slice(1).toLowerCase();
  const kind = BARE_KINDS.find((known) => known === extension);
  if (kind) return { path, kind };
  const container = CONTAINERS.find((known) => known === extension);
  if (!container) {
    throw new UsageError(
      `cannot tell what to write to "${path}": use .mp4, .mkv, .mov, .webm, .y4m, .wav, .raw, .pcm, %05d.png, - or null`,
    );
  }
  if (container === "png" && !FRAME_NUMBER.test(basename(path))) {
    throw new UsageError(
      `a PNG sequence needs a place for the frame number in its name, as in %05d.png (got "${path}")`,
    );
  }
  return { path, kind: "encoded", format: formatFor(container, encoding) };
}

export function formatFor(
  container: Container | undefined,
  { codec, crf, preset, audioCodec, encoderOption, zone: zones }: Encoding,
): OutputFormat {
  const encoderOptions = encoderOption && Object.fromEntries(encoderOption);
  return asUsage(() => resolveOutput({ container, codec, crf, preset, audioCodec, encoderOptions, zones }));
}

/** For checks of the flags: what they refuse is wrong usage. */
export function asUsage<Result>(check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof OutputError ? new UsageError(error.message) : error;
  }
}

/** The parts of a sequence's path around its frame number, and the number's least width. */
export function splitSequence(path: string): { before: string; digits: number; after: string } {
  const name = basename(path);
  const [whole = "", digits = "1"] = FRAME_NUMBER.exec(name) ?? [];
  const index = name.indexOf(whole);
  return {
    before: `${dirname(resolve(path))}/${name.slice(0, index)}`,
    digits: Number(digits),
    after: name.slice(index + whole.length),
  };
}

/** Makes the folder for an output, and fails now rather than after the render if nothing can be written there. */
export function prepareFolder(path: string): void {
  try {
    if (existsSync(path) && statSync(path).isDirectory()) throw new Error("it is a folder");
    mkdirSync(dirname(path), { recursive: true });
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw new Error(`cannot write "${path}": ${error instanceof Error ? error.message : error}`);
  }
}

/** A file that takes its name only when it is complete, so a failure never costs the file that was there. */
export class PendingFile {
  /** Where to write. */
  readonly path: string;
  private readonly final: string;

  constructor(path: string) {
    const existing = existsSync(path) ? statSync(path) : undefined;
    this.final = existing?.isFile() ? realpathSync(path) : resolve(path);
    // A named pipe is written where it is.
    const direct = existing && !existing.isFile() && !existing.isDirectory();
    if (!direct) prepareFolder(this.final);
    this.path = direct ? this.final : join(dirname(this.final), `.framefarm-${randomBytes(6).toString("hex")}.partial`);
  }

  commit(): void {
    if (this.path !== this.final) renameSync(this.path, this.final);
  }

  discard(): void {
    if (this.path !== this.final) rmSync(this.path, { force: true });
  }
}

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DiskTree, type FilterCall, type InputFile } from "@framefarm/core";
import { Fault } from "@framefarm/script";

const NAME = "nnedi3_weights.bin";
const BYTES = 13_574_928;
const SOURCE = "https://github.com/dubhater/vapoursynth-nnedi3/blob/master/src/nnedi3_weights.bin";

export const NNEDI3_WEIGHTS = { name: NAME, bytes: BYTES, source: SOURCE } as const;

const loaded = new WeakMap<object, Map<string, Float32Array>>();

function locate({ host, folder }: Pick<FilterCall, "host" | "folder">): InputFile {
  const own = host.files.findByName(NAME, folder);
  if (own) return own;
  const shared = host.dataFolder === undefined ? undefined : new DiskTree().file(join(host.dataFolder, NAME));
  if (!shared) {
    throw new Fault(
      `there is no ${NAME}; get it from ${SOURCE} and put it beside the script, among the job's assets or in the folder named by FRAMEFARM_DATA_DIR`,
    );
  }
  // So that `submit` uploads it, and every worker has the same weights.
  host.files.used.set(shared.path, shared);
  return shared;
}

function read(file: InputFile, name: string): Float32Array {
  let bytes: Buffer | undefined;
  try {
    bytes = file.size === BYTES ? readFileSync(file.diskPath) : undefined;
  } catch (error) {
    throw new Fault(`"${name}" cannot be read (${error instanceof Error ? error.message : error})`);
  }
  if (bytes?.length === BYTES) return new Float32Array(bytes.buffer, bytes.byteOffset, BYTES / 4);
  throw new Fault(`"${name}" must have ${BYTES} bytes (got ${file.size}); get it from ${SOURCE}`);
}

/** All the numbers of the standard weights file, which a script reads once. */
export function weightsFile(call: Pick<FilterCall, "host" | "folder">): Float32Array {
  const file = locate(call);
  const known = loaded.get(call.host) ?? new Map<string, Float32Array>();
  const weights = known.get(file.path) ?? read(file, call.host.files.nameOf(file.path));
  loaded.set(call.host, known.set(file.path, weights));
  return weights;
}

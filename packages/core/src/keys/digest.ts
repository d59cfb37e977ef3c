import { createHash, hash } from "node:crypto";
import { closeSync, openSync, readSync, statSync } from "node:fs";

/** The SHA-256 of plain data, in hexadecimal. The order of fields does not count, nor do those that are undefined. */
export function digestOf(value: unknown): string {
  return hash("sha256", spelled(value));
}

/** Unlike JSON, it tells apart all that a kernel can: 0 and -0, NaN and the infinities, and the types of arrays. */
function spelled(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function" || typeof value === "symbol") throw new TypeError(`a ${typeof value} has no key`);
  if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
  if (Array.isArray(value)) return `[${Array.from(value, spelled).join()}]`;
  if (ArrayBuffer.isView(value)) {
    const bytes = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    return `${Object.prototype.toString.call(value)}${hash("sha256", bytes)}`;
  }
  const fields: string[] = [];
  // Inherited ones too, as the addon reads those.
  for (const name in value) {
    const field: unknown = Reflect.get(value, name);
    if (field !== undefined) fields.push(`${JSON.stringify(name)}:${spelled(field)}`);
  }
  return `{${fields.sort().join()}}`;
}

const BLOCK_BYTES = 2 ** 20;
const fileDigests = new Map<string, { readonly stamp: string; readonly digest: string }>();

/** The SHA-256 of a file's content, which is read again only if it has changed. Undefined for what is no plain file. */
export function fileDigest(path: string): string | undefined {
  const status = statSync(path, { bigint: true, throwIfNoEntry: false });
  if (!status?.isFile()) return undefined;
  const stamp = `${status.ino} ${status.size} ${status.ctimeNs}`;
  const known = fileDigests.get(path);
  if (known?.stamp === stamp) return known.digest;

  const [content, block] = [createHash("sha256"), Buffer.allocUnsafe(BLOCK_BYTES)];
  const file = openSync(path, "r");
  try {
    for (let count = readSync(file, block); count > 0; count = readSync(file, block)) {
      content.update(block.subarray(0, count));
    }
  } finally {
    closeSync(file);
  }
  const digest = content.digest("hex");
  fileDigests.set(path, { stamp, digest });
  return digest;
}

export const baseName = (path: string): string => path.split(/[\\/]/).at(-1) ?? path;

/** The name under which the farm finds a file that a script writes so. Windows paths are found by their end. */
export function assetNameFor(written: string): string {
  return /^([a-z]:|\\\\)/i.test(written) ? baseName(written) : written.replaceAll("\\", "/").replace(/^(\.\/)+/, "");
}

/** The name that a dropped file takes: that of the one file which the script lacks and calls the same, or its own. */
export function nameForDropped(path: string, missing: readonly string[]): string {
  const [only, other] = missing.filter((written) => baseName(written).toLowerCase() === baseName(path).toLowerCase());
  return only !== undefined && other === undefined ? assetNameFor(only) : path;
}

/** As a script writes it. The command line names assets by their absolute paths. */
export function relativeName(name: string, scriptPath: string | undefined): string {
  const folder = scriptPath?.replace(/[^/]*$/, "");
  return folder && name.startsWith(folder) ? name.slice(folder.length) : name;
}

/** UTF-16 by its mark, else UTF-8, else Windows 1252. */
export function decodeScript(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

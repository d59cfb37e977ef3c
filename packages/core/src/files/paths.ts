// Paths as scripts write them. All are kept with forward slashes: /home/a, C:/Videos/a, or //server/share/a.

import { posix } from "node:path";

const WINDOWS_ROOT = /^(?:[a-z]:(?=\/|$)|\/(?=\/[^/]))/i;

/** A place on a Windows desktop, which is not here under that name. */
export function isForeign(path: string): boolean {
  return WINDOWS_ROOT.test(path);
}

/** The absolute path that `written` means in `folder`, without a slash at its end. */
export function joinPath(folder: string, written: string): string {
  // \\?\ is Windows' prefix for long paths.
  const path = written.replaceAll("\\", "/").replace(/^\/\/\?\/(UNC\/)?/i, (_, unc) => (unc ? "//" : ""));
  const whole = isForeign(path) || path.startsWith("/") ? path : `${folder.replace(/\/$/, "")}/${path}`;
  const root = WINDOWS_ROOT.exec(whole)?.[0] ?? "";
  return root + posix.resolve("/", `.${whole.slice(root.length)}`);
}

/** Equal for names that Windows takes for the same, and for the two ways in which macOS may store an accent. */
export function foldName(name: string): string {
  return name.normalize().toLowerCase();
}

/** Pairs of a folder that scripts name and the folder that stands for it here. */
export type RootMap = readonly (readonly [from: string, to: string])[];

/** The longest root that matches wins. */
export function mapRoot(path: string, roots: RootMap): string {
  const parts = path.split("/");
  const matches = roots
    .map(([from, to]) => ({ from: joinPath("/", from).replace(/\/$/, "").split("/"), to }))
    .filter(({ from }) => from.every((part, i) => foldName(part) === foldName(parts[i] ?? "/")));
  const best = matches.sort((a, b) => b.from.length - a.from.length)[0];
  return best ? joinPath(best.to, parts.slice(best.from.length).join("/")) : path;
}

import type { FilterCall } from "@framefarm/core";
import { bool, filePath, inert, int, named, optional, string } from "@framefarm/script";

export const source = named(filePath());
export const cache = optional(bool(), true);
export const cachefile = inert(string(), "indexes are kept in Framefarm's own cache");
export const utf8 = inert(bool(), "file names are always Unicode");
export const threads = (automatic: number) => optional(int({ max: 64 }), automatic);

export const CHECKED_SEEKS = "every seek is checked against the index";

export function decoderThreads(asked: number, call: FilterCall): number {
  return asked > 0 ? asked : call.host.engine.threads;
}

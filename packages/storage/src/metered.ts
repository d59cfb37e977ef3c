import type { Readable } from "node:stream";
import type { Storage } from "./storage.ts";

/** Tells of the bytes that pass through `put` and `get`, also in transfers that fail later, and of 0 as each starts. */
export function metered(storage: Storage, onBytes: (direction: "read" | "written", bytes: number) => void): Storage {
  // Paused, a stream does not start to flow for this listener, and still waits for its real reader.
  const watch = (stream: Readable, direction: "read" | "written"): Readable =>
    stream.pause().on("data", (block: Uint8Array | string) => onBytes(direction, Buffer.byteLength(block)));
  return {
    patience: storage.patience,
    put: (key, body) => {
      onBytes("written", 0);
      return storage.put(key, watch(body, "written"));
    },
    get: async (key, range) => {
      onBytes("read", 0);
      return watch(await storage.get(key, range), "read");
    },
    size: (key) => storage.size(key),
    list: (prefix) => storage.list(prefix),
    delete: (key) => storage.delete(key),
    deleteAll: (prefix) => storage.deleteAll(prefix),
    check: () => storage.check(),
    localPath: (key) => storage.localPath(key),
    close: () => storage.close(),
  };
}

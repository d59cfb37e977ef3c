import { useQueryClient } from "@tanstack/react-query";
import { useEffect, useRef, useState } from "react";
import { type Progress, upload } from "./upload.ts";

/** A file that is on its way to the farm, or failed to get there. */
export interface Transfer extends Progress {
  readonly name: string;
  readonly file: File;
  readonly error?: Error;
}

export interface Uploads {
  readonly transfers: readonly Transfer[];
  /** Replaces a transfer of the same name. */
  readonly start: (name: string, file: File) => void;
  readonly cancel: (name: string) => void;
}

/** Files go one after another, which leaves the browser's other connections to previews. */
export function useUploads(onStored: (name: string, sha256: string) => void): Uploads {
  const queries = useQueryClient();
  const [transfers, setTransfers] = useState<readonly Transfer[]>([]);
  const [stops] = useState(() => new Map<string, AbortController>());
  const queue = useRef(Promise.resolve());
  useEffect(
    () => () => {
      for (const stop of stops.values()) stop.abort();
    },
    [stops],
  );
  const busy = transfers.some(({ error }) => !error);
  useEffect(() => {
    if (!busy) return undefined;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [busy]);

  const cancel = (name: string): void => {
    stops.get(name)?.abort();
    stops.delete(name);
    setTransfers((all) => all.filter((one) => one.name !== name));
  };
  const start = (name: string, file: File): void => {
    cancel(name);
    const stop = new AbortController();
    stops.set(name, stop);
    const update = (change: Partial<Transfer>): void => {
      if (!stop.signal.aborted)
        setTransfers((all) => all.map((one) => (one.name === name ? { ...one, ...change } : one)));
    };
    setTransfers((all) => [...all, { name, file, step: "Waiting", bytes: 0 }]);
    queue.current = queue.current.then(async () => {
      try {
        const sha256 = await upload(file, stop.signal, update);
        stop.signal.throwIfAborted();
        queries.setQueryData(["asset", sha256], file.size);
        onStored(name, sha256);
        cancel(name);
        // The draft may have named this hash all along, in which case nothing else asks again.
        void queries.invalidateQueries({ queryKey: ["check"] });
      } catch (error) {
        update({ error: error instanceof Error ? error : new Error(String(error)) });
      }
    });
  };
  return { transfers, start, cancel };
}

import type { TaskId } from "./queues.ts";

/** Where things lie in object storage. No part of a key comes from a user's text. */
export const storageKeys = {
  asset: (sha256: string): string => `assets/${sha256}`,
  uploads: "uploads/",
  upload: (uploadId: string): string => `uploads/${uploadId}/`,
  uploadPart: (uploadId: string, index: number): string => `uploads/${uploadId}/${index}`,
  indexes: "indexes/",
  /** A render process may store anything as an index, so each owner has their own. */
  index: (ownerScope: string, name: string): string => `indexes/${ownerScope}-${name}`,
  job: (jobId: string): string => `jobs/${jobId}/`,
  frames: (jobId: string): string => `jobs/${jobId}/frames/`,
  frame: (jobId: string, n: number, width: number): string => `jobs/${jobId}/frames/${n}-${width}`,
  /** The chunks and sound that a job rendered. They outlive it, for other jobs to use. */
  parts: (jobId: string): string => `parts/${jobId}/`,
  journal: (partKey: string): string => `${partKey}-journal`,
  sideFile: (outputKey: string, index: number): string => `${outputKey}-file-${index}`,
  /** Each attempt has its own key, so one that was given up cannot overwrite its successor's result. */
  result: ({ jobId, kind, index }: TaskId, attempt: number): string =>
    kind === "stitch" ? `jobs/${jobId}/output-${attempt}` : `parts/${jobId}/${kind}-${index}-${attempt}`,
};

import type { TaskId } from "./queues.ts";

/** Where things lie in object storage. No part of a key comes from a user's text. */
export const storageKeys = {
  asset: (sha256: string): string => `assets/${sha256}`,
  index: (name: string): string => `indexes/${name}`,
  job: (jobId: string): string => `jobs/${jobId}/`,
  /** What is needed only until the job is done. */
  work: (jobId: string): string => `jobs/${jobId}/work/`,
  journal: (partKey: string): string => `${partKey}-journal`,
  sideFile: (outputKey: string, index: number): string => `${outputKey}-file-${index}`,
  /** Each attempt has its own key, so one that was given up cannot overwrite its successor's result. */
  result: ({ jobId, kind, index }: TaskId, attempt: number): string =>
    kind === "stitch" ? `jobs/${jobId}/output-${attempt}` : `jobs/${jobId}/work/${kind}-${index}-${attempt}`,
};

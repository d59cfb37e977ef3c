import type { Problem } from "@framefarm/contracts/jobs";
import { ApiError, authorization, authorizedFetch } from "../../api/client.ts";
import type { HashMessage } from "./hash-worker.ts";

export interface Progress {
  readonly step: "Waiting" | "Reading" | "Uploading";
  readonly bytes: number;
}

/** The size of an asset that this token has uploaded, or null. */
export async function storedSize(sha256: string, signal: AbortSignal): Promise<number | null> {
  try {
    const response = await authorizedFetch(`/v1/assets/${sha256}`, { method: "HEAD", signal });
    return Number(response.headers.get("content-length"));
  } catch (error) {
    if (error instanceof ApiError && error.status === 404) return null;
    throw error;
  }
}

/** Gives the file's hash once the farm has it. */
export async function upload(file: File, signal: AbortSignal, report: (progress: Progress) => void): Promise<string> {
  signal.throwIfAborted();
  const sha256 = await hashOf(file, signal, (bytes) => report({ step: "Reading", bytes }));
  if ((await storedSize(sha256, signal)) !== null) return sha256;
  report({ step: "Uploading", bytes: 0 });
  await put(file, sha256, signal, (bytes) => report({ step: "Uploading", bytes }));
  return sha256;
}

function hashOf(file: File, signal: AbortSignal, report: (bytes: number) => void): Promise<string> {
  const worker = new Worker(new URL("./hash-worker.ts", import.meta.url), { type: "module" });
  return new Promise<string>((resolve, reject) => {
    signal.addEventListener("abort", () => reject(signal.reason));
    worker.onerror = () => reject(new Error("The page could not load its hashing code. Reload it."));
    worker.onmessage = ({ data }: MessageEvent<HashMessage>) => {
      if ("sha256" in data) resolve(data.sha256);
      else if ("error" in data) reject(new Error(`The file could not be read: ${data.error}`));
      else report(data.bytes);
    };
    worker.postMessage(file);
  }).finally(() => worker.terminate());
}

/** `fetch` does not tell how much of a body it has sent. */
function put(file: File, sha256: string, signal: AbortSignal, report: (bytes: number) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("PUT", `/v1/assets/${sha256}`);
    request.setRequestHeader("authorization", authorization());
    request.setRequestHeader("content-type", "application/octet-stream");
    request.responseType = "json";
    request.upload.onprogress = ({ loaded }) => report(loaded);
    request.onabort = () => reject(signal.reason);
    request.onerror = () =>
      reject(new ApiError(0, "The upload broke off. Check the connection and the farm's size limit."));
    request.onload = () => {
      const problem: Partial<Problem> | null = request.response;
      if (request.status < 300) resolve();
      else reject(new ApiError(request.status, problem?.detail ?? `The farm answered ${request.status}.`));
    };
    signal.addEventListener("abort", () => request.abort());
    request.send(file);
  });
}

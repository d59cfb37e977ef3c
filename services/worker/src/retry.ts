import { setTimeout } from "node:timers/promises";
import { MissingObject } from "@framefarm/storage";

const PAUSE_MILLISECONDS = [100, 500, 2500];

/** Repeats a transfer that fails. The S3 client repeats requests, but not a body that breaks off or is wrong. */
export async function retrying<Result>(transfer: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
  for (const pause of PAUSE_MILLISECONDS) {
    try {
      return await transfer();
    } catch (error) {
      if (error instanceof MissingObject) throw error;
      await setTimeout(pause, undefined, { signal });
    }
  }
  return transfer();
}

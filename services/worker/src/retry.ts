import { setTimeout } from "node:timers/promises";
import { MissingObject, outlast, type Storage, StorageLost } from "@framefarm/storage";

const PAUSE_MILLISECONDS = [100, 500, 2500];

/**
 * Waits out an outage, and repeats a transfer that fails otherwise.
 * The S3 client repeats requests, but not a body that breaks off or is wrong.
 */
export async function retrying<Result>(
  storage: Storage,
  transfer: () => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  for (const pause of PAUSE_MILLISECONDS) {
    try {
      return await outlast(storage, transfer, signal);
    } catch (error) {
      if (error instanceof MissingObject || error instanceof StorageLost) throw error;
      await setTimeout(pause, undefined, { signal });
    }
  }
  return outlast(storage, transfer, signal);
}

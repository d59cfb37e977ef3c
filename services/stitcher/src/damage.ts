import { type Task, TaskFailure } from "@framefarm/agent";
import { storageKeys } from "@framefarm/contracts";
import { checkObject, MissingObject, type Storage, WrongHash } from "@framefarm/storage";

const CHECKS_AT_ONCE = 4;

const isDamage = (error: unknown): error is Error => error instanceof MissingObject || error instanceof WrongHash;

/**
 * What to throw for a stitch that failed with `error`. After one damaged part it checks them all, so that a single
 * round of rendering mends the job.
 */
export async function withDamagedParts(
  error: unknown,
  { assignment, signal }: Task,
  storage: Storage,
): Promise<unknown> {
  if (!isDamage(error)) return error;
  const parts = [...assignment.chunks, ...(assignment.sound ? [assignment.sound] : [])];
  const unchecked = new Map(parts.map((part) => [part.key, part])).values();
  const damaged: string[] = [];
  const checkSome = async (): Promise<void> => {
    for (const { key, sha256, journalSha256 } of unchecked) {
      try {
        await checkObject(storage, key, sha256, signal);
        if (journalSha256 !== undefined) await checkObject(storage, storageKeys.journal(key), journalSha256, signal);
      } catch (found) {
        if (!isDamage(found)) throw found;
        damaged.push(key);
      }
    }
  };
  await Promise.all(Array.from({ length: CHECKS_AT_ONCE }, checkSome));
  // With none, the damage was done on the way, and another attempt may do.
  return new TaskFailure({ message: error.message, damaged: damaged.sort() });
}

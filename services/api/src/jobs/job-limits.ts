import type { LimitSettings } from "@framefarm/contracts";
import { Lock, type Transaction, takeLock } from "../database.ts";
import { Refusal } from "../refusal.ts";

/** For the transaction that has made a job unfinished. The lock makes the count exact, also among replicas. */
export async function requireRoom(tx: Transaction, ownerId: string, limits: LimitSettings): Promise<void> {
  await takeLock(tx, Lock.owner, ownerId);
  const unfinished = await tx.job.count({
    where: { ownerId, state: { in: ["planning", "queued", "rendering", "stitching", "paused"] } },
  });
  if (unfinished > limits.FRAMEFARM_MAX_JOBS)
    throw new Refusal(
      429,
      `a token may have ${limits.FRAMEFARM_MAX_JOBS} unfinished jobs; wait for one, or cancel one`,
    );
}

interface Sized {
  readonly script: string;
  readonly range?: { readonly start: number; readonly end?: number };
}

/** Only a range shows a job's length before the probe has run its script. */
export function requireSize({ script, range }: Sized, limits: LimitSettings): void {
  const most = Math.floor(limits.FRAMEFARM_MAX_SCRIPT_KB * 1024);
  const bytes = Buffer.byteLength(script);
  if (bytes > most) throw new Refusal(413, `a script may have ${most} bytes, and this one has ${bytes}`);
  const excess = range?.end !== undefined && excessOfFrames(range.end - range.start, limits);
  if (excess) throw new Refusal(422, excess);
}

/** Why a job of this length is refused, if it is. */
export function excessOfFrames(frames: number, { FRAMEFARM_MAX_FRAMES: most }: LimitSettings): string | undefined {
  return frames > most ? `a job may have ${most} frames, and this one has ${frames}; render it in parts` : undefined;
}

import type { Video } from "@framefarm/core";
import { int, optional, type Param } from "@framefarm/script";

export const fieldParam = (): Param<number> => optional(int({ min: -2, max: 3 }), -1);

export const alternates = (field: number): boolean => field === -2 || field > 1;

/** For each output frame, 1 if the source's rows are its top field and 0 if its bottom. Only frame 0's parity counts. */
export function keptField(video: Video, field: number): (n: number) => number {
  const first = field < 0 ? Number(video.parity(0)) : field % 2;
  return alternates(field) ? (n) => first ^ (n % 2) : () => first;
}

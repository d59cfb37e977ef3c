import type { Fraction } from "@framefarm/core";
import { Fault } from "@framefarm/script";

const NTSC_RATES = [24, 30, 48, 60, 120];

const padded = (value: number, digits: number = 2): string => String(value).padStart(digits, "0");

function hoursToSeconds(seconds: number): string {
  return [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60]
    .map((part) => padded(part))
    .join(":");
}

/** HH:MM:SS.mmm of so many frames, or samples, rounded down. */
export function clockTime(count: number, { num, den }: Fraction): string {
  const milliseconds = (BigInt(count) * BigInt(den) * 1000n) / BigInt(num);
  return `${hoursToSeconds(Number(milliseconds / 1000n))}.${padded(Number(milliseconds % 1000n), 3)}`;
}

/**
 * SMPTE timecodes at one rate. At 29.97 fps and its multiples, the first numbers of each minute but every tenth are
 * dropped. No standard does so at 23.976 or 47.952, where AviSynth drops two numbers in 2,002.
 */
export class Timecodes {
  private readonly rate: number;
  private readonly drops: boolean;

  constructor(fps: number) {
    const ntsc = NTSC_RATES.find((rate) => Math.abs(fps - Math.round(rate / 0.001001) / 1000) < 0.001);
    this.rate = ntsc ?? Math.round(fps);
    this.drops = ntsc !== undefined;
    if (this.rate < 1 || (!ntsc && Math.abs(fps - this.rate) > 0.001)) {
      throw new Fault(
        `fps must be a whole number, 23.976, 29.97, 47.952, 59.94 or 119.88 (got ${Number(fps.toFixed(4))})`,
      );
    }
  }

  of(frame: number): string {
    const { rate } = this;
    const label = frame + this.droppedBefore(frame);
    return `${hoursToSeconds(Math.floor(label / rate))}:${padded(label % rate, rate > 99 ? 3 : 2)}`;
  }

  frameAt(timecode: string): number {
    const { rate } = this;
    const match = /^(\d\d):([0-5]\d):([0-5]\d):(\d{2,3})$/.exec(timecode);
    const [hours = 0, minutes = 0, seconds = 0, frames = rate] = match?.slice(1).map(Number) ?? [];
    if (frames >= rate)
      throw new Fault(`offset must be from "00:00:00:00" to "99:59:59:${padded(rate - 1)}" (got "${timecode}")`);
    const allMinutes = hours * 60 + minutes;
    const label = (allMinutes * 60 + seconds) * rate + frames;
    if (!this.drops) return label;
    if (rate % 30 !== 0) return label - 2 * Math.floor((label + 1001) / 2002);
    return label - (rate / 15) * (allMinutes - Math.floor(allMinutes / 10));
  }

  private droppedBefore(frame: number): number {
    if (!this.drops) return 0;
    if (this.rate % 30 !== 0) return 2 * Math.floor((frame + 1001) / 2002);
    const each = this.rate / 15;
    const minute = 60 * this.rate - each;
    const tenMinutes = 10 * minute + each;
    const minutes = Math.max(0, Math.floor(((frame % tenMinutes) - each) / minute));
    return each * (9 * Math.floor(frame / tenMinutes) + minutes);
  }
}

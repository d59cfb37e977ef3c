const BYTE_UNITS = ["B", "kB", "MB", "GB", "TB"];

const twoDigits = (value: number): string => String(value).padStart(2, "0");

export function byteSize(bytes: number): string {
  let [value, unit] = [bytes, 0];
  for (; value >= 999.5 && unit < BYTE_UNITS.length - 1; unit++) value /= 1000;
  return `${value.toFixed(unit > 0 && value < 99.95 ? 1 : 0)} ${BYTE_UNITS[unit]}`;
}

export const frameRate = (perSecond: number): string =>
  `${perSecond.toFixed(perSecond < 1 ? 2 : perSecond < 100 ? 1 : 0)} fps`;

/** M:SS, or H:MM:SS. */
export function duration(seconds: number): string {
  const whole = Math.max(0, Math.round(seconds));
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  return `${hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(whole % 60)}`;
}

/** Rounded down, so that 100% means all. */
export const percentage = (done: number, total: number): string => `${Math.floor((100 * done) / (total || 1))}%`;

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** In this machine's time zone. */
export function localTime(iso: string): string {
  const at = new Date(iso);
  const shifted = new Date(at.getTime() - at.getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 19).replace("T", " ");
}

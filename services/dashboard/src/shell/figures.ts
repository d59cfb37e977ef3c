const NONE = "–";
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const THREE_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });
const MOMENT = new Intl.DateTimeFormat(undefined, {
  month: "short",
  day: "numeric",
  hour: "numeric",
  minute: "2-digit",
});
const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });

const twoDigits = (value: number): string => String(value).padStart(2, "0");

export const count = (value: number): string => WHOLE.format(value);
export const counted = (value: number, noun: string): string => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
export const rounded = (value: number): string => (value < 100 ? THREE_DIGITS : WHOLE).format(value);
export const speed = (fps: number | null): string => (fps === null ? NONE : `${rounded(fps)} fps`);
export const clock = (time: string | number): string => CLOCK.format(new Date(time));

/** Rounded down, so that 100% means finished. */
export const percent = (part: number, whole: number): number => (whole > 0 ? Math.floor((100 * part) / whole) : 0);

/** With a decimal prefix. */
export function amount(value: number, unit: string): string {
  const prefixes = ["", "k", "M", "G", "T"];
  let step = 0;
  while (value / 1000 ** step >= 999.5 && step < prefixes.length - 1) step++;
  return `${rounded(value / 1000 ** step)} ${prefixes[step]}${unit}`;
}

export function duration(seconds: number | null): string {
  if (seconds === null) return NONE;
  if (seconds < 0.9995) return `${Math.round(1000 * Math.max(0, seconds))} ms`;
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${twoDigits(whole % 60)} s`;
  return `${Math.floor(whole / 3600)} h ${twoDigits(Math.floor(whole / 60) % 60)} min`;
}

/** A place in a film, as 1:05 or 2:01:05. */
export function timecode(seconds: number): string {
  const whole = Math.floor(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  return `${hours ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(whole % 60)}`;
}

export function moment(time: string): string {
  const date = new Date(time);
  return (date.getFullYear() === new Date().getFullYear() ? MOMENT : DAY).format(date);
}

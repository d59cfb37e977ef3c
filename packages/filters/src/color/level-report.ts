import { type FilterCall, isGlancing, type PlaneName, type Video } from "@framefarm/core";
import { overlayText } from "../text/overlay-text.ts";
import { levelMeter, type PlaneLevels } from "./plane-levels.ts";

const HEADINGS: readonly (readonly [PlaneName, string])[] = [
  ["Y", "Luma Y"],
  ["U", "Chroma U"],
  ["V", "Chroma V"],
  ["R", "Red"],
  ["G", "Green"],
  ["B", "Blue"],
];
const ROWS: readonly (readonly [keyof PlaneLevels, string])[] = [
  ["mean", "Average"],
  ["deviation", "Std Deviation"],
  ["min", "Minimum"],
  ["max", "Maximum"],
  ["looseMin", "Loose Minimum"],
  ["looseMax", "Loose Maximum"],
];

/** Gives a table of the levels in each frame. As in AviSynth, only RGB has the standard deviation. */
export function levelReport(video: Video, call: FilterCall): (n: number) => string {
  const { bits, family } = video.format;
  const columns = HEADINGS.flatMap(([plane, heading]) => {
    const meter = levelMeter(video, plane, call);
    return meter ? [{ heading, meter }] : [];
  });
  const rows = ROWS.filter(([key]) => key !== "deviation" || family === "rgb");
  const line = (label: string, cells: readonly string[]): string =>
    label.padEnd(14) + cells.map((cell) => cell.padStart(10)).join("");
  return (n) => {
    const { picture } = video.frame(n);
    const levels = columns.map(({ meter }) => meter(picture));
    const figures = rows.map(([key, label]) => {
      const decimals = bits === 32 ? 5 : key === "mean" || key === "deviation" ? 2 : 0;
      return line(
        label,
        levels.map((plane) => plane[key].toFixed(decimals)),
      );
    });
    return [
      line(
        `Frame ${n}`,
        columns.map(({ heading }) => heading),
      ),
      ...figures,
    ].join("\n");
  };
}

/** Writes the levels of `measured` on the frames of `shown`. */
export function showLevels(shown: Video, measured: Video, call: FilterCall): Video {
  const report = levelReport(measured, call);
  const size = Math.max(9, Math.floor(Math.min(shown.width / 30, shown.height / 12)));
  return overlayText(shown, (n) => (isGlancing() ? undefined : report(n)), call, {
    size,
    bold: true,
    textColor: 0xe0e0e0,
  });
}

import "uplot/dist/uPlot.min.css";
import { useElementSize } from "@mantine/hooks";
import { type ReactElement, useEffect, useRef } from "react";
import uPlot from "uplot";
import type { Tone } from "../shell/marks.tsx";
import { FONT } from "../shell/theme.ts";
import classes from "./charts.module.css";
import { type Palette, usePalette } from "./palette.ts";
import { TIME_STEPS } from "./ticks.ts";

/** A constant: another object makes another plot. */
export interface PlotKind {
  readonly height: number;
  /** The x values are seconds. */
  readonly x: { readonly label: string; readonly format: (seconds: number) => string };
  readonly format: (value: number) => string;
  /** The values are counts. */
  readonly whole?: boolean;
  readonly series: readonly { readonly label: string; readonly tone: Tone }[];
}

function options({ height, x, format, whole, series }: PlotKind, palette: Palette, width: number): uPlot.Options {
  const axis = { stroke: palette("dimmed"), font: `11px ${FONT}`, ticks: { show: false }, gap: 7 };
  const shown = (as: (value: number) => string) => (_plot: uPlot, value: number | null) =>
    value === null ? "–" : as(value);
  const counts = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((power) => [1, 2, 5].map((step) => step * 10 ** power));
  return {
    width,
    height,
    padding: [8, 16, 0, 0],
    cursor: { y: false, drag: { x: false } },
    legend: { markers: { width: 0, fill: (_plot, i) => palette(series[i - 1]?.tone ?? "surface") } },
    scales: { x: { time: false }, y: { range: (_plot, _least, most) => [0, 1.1 * (most || 1)] } },
    axes: [
      {
        ...axis,
        size: 22,
        space: 80,
        incrs: TIME_STEPS,
        grid: { show: false },
        values: (_plot, at) => at.map(x.format),
      },
      {
        ...axis,
        size: whole ? 52 : 62,
        space: 26,
        ...(whole && { incrs: counts }),
        grid: { stroke: palette("rule"), width: 1 },
        values: (_plot, at) => at.map(format),
      },
    ],
    series: [
      { label: x.label, value: shown(x.format) },
      ...series.map(({ label, tone }) => ({
        label,
        value: shown(format),
        stroke: palette(tone),
        fill: `color-mix(in srgb, ${palette(tone)} 14%, transparent)`,
        width: 1.5,
        points: { show: false },
        paths: uPlot.paths.stepped?.({ align: 1 }),
      })),
    ],
  };
}

/** Each value holds until the next. `summary` is for those who cannot see the plot. */
export function Plot({
  kind,
  data,
  summary,
}: {
  kind: PlotKind;
  data: uPlot.AlignedData;
  summary: string;
}): ReactElement {
  const { ref: frame, width } = useElementSize<HTMLDivElement>();
  const palette = usePalette();
  const plot = useRef<uPlot>(null);
  useEffect(() => {
    if (!frame.current || width === 0) return undefined;
    plot.current = new uPlot(options(kind, palette, Math.floor(width)), undefined, frame.current);
    return () => {
      plot.current?.destroy();
      plot.current = null;
    };
  }, [frame, kind, palette, width]);
  // After every render, so that a new plot gets its data too.
  useEffect(() => plot.current?.setData(data));
  return (
    <div
      ref={frame}
      role="img"
      aria-label={summary}
      className={classes.plot}
      style={{ minHeight: kind.height + 27, overflow: "hidden" }}
    />
  );
}

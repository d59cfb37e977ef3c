import { useElementSize } from "@mantine/hooks";
import { type KeyboardEvent, type PointerEvent, type ReactElement, useEffect, useRef, useState } from "react";
import { timecode } from "../shell/figures.ts";
import type { Tone } from "../shell/marks.tsx";
import classes from "./charts.module.css";
import { type Palette, usePalette } from "./palette.ts";
import { timeTicks } from "./ticks.ts";

export interface Bar {
  /** In seconds. */
  readonly from: number;
  readonly to: number;
  readonly tone: Tone;
  /** From 0 to 1; the rest of the bar is pale. */
  readonly filled?: number;
  readonly describe: () => string;
}

export interface Lane {
  readonly label: string;
  /** In order of `from`. */
  readonly bars: readonly Bar[];
}

interface Props {
  label: string;
  lanes: readonly Lane[];
  seconds: number;
  /** In pixels. Lanes too low for a line of text have no labels. */
  laneHeight: number;
  /** Shown while no bar is pointed at. */
  hint: string;
}

type Place = { readonly lane: number; readonly bar: number };

/** Where many bars share a pixel, the last of these shows. */
const LAYERS: readonly Tone[] = ["waiting", "dimmed", "reused", "done", "rendering", "retried", "failed"];
const LOWEST_LABEL = 14;

function draw(canvas: HTMLCanvasElement, { lanes, seconds }: Props, palette: Palette, chosen: Place | null): void {
  const pen = canvas.getContext("2d");
  if (!pen) return;
  const [scale, pitch] = [canvas.width / seconds, canvas.height / lanes.length];
  const gap = Math.min(3, Math.floor(pitch / 5));
  const box = ({ from, to }: Bar, lane: number, share = 1): [number, number, number, number] => {
    const left = Math.min(canvas.width - 1, Math.round(from * scale));
    const width = Math.round(to * scale) - left;
    const top = Math.round(lane * pitch);
    return [
      left,
      top,
      Math.max(1, share * ((to - from) * scale > 5 ? width - 1 : width)),
      Math.round((lane + 1) * pitch) - top - gap,
    ];
  };
  pen.fillStyle = palette("sunken");
  for (const lane of lanes.keys()) pen.fillRect(0, Math.round(lane * pitch), canvas.width, pitch - gap);
  for (const tone of LAYERS) {
    pen.fillStyle = palette(`${tone}-fill`) || palette(tone);
    for (const [lane, { bars }] of lanes.entries()) {
      for (const bar of bars) {
        if (bar.tone !== tone) continue;
        if (bar.filled !== undefined) {
          pen.globalAlpha = 0.4;
          pen.fillRect(...box(bar, lane));
          pen.globalAlpha = 1;
        }
        pen.fillRect(...box(bar, lane, bar.filled));
      }
    }
  }
  const bar = chosen && lanes[chosen.lane]?.bars[chosen.bar];
  if (!bar) return;
  pen.strokeStyle = palette("text");
  pen.lineWidth = 2;
  pen.strokeRect(...box(bar, chosen.lane));
}

/** Bars along a time axis, on a canvas so that their number hardly matters. Pointer and arrow keys read them out. */
export function Lanes(props: Props): ReactElement {
  const { label, lanes, seconds, laneHeight, hint } = props;
  const { ref: frame, width } = useElementSize<HTMLDivElement>();
  const canvas = useRef<HTMLCanvasElement>(null);
  const palette = usePalette();
  const [chosen, setChosen] = useState<Place | null>(null);
  const height = Math.round(laneHeight * lanes.length);
  useEffect(() => {
    if (!canvas.current || width === 0) return;
    canvas.current.width = Math.round(width * devicePixelRatio);
    canvas.current.height = Math.round(height * devicePixelRatio);
    draw(canvas.current, props, palette, chosen);
  }, [props, width, height, palette, chosen]);

  const choose = (wantedLane: number, pick: (bars: readonly Bar[]) => number): void => {
    const lane = Math.max(0, Math.min(lanes.length - 1, wantedLane));
    const bars = lanes[lane]?.bars ?? [];
    const bar = Math.max(0, Math.min(bars.length - 1, pick(bars)));
    if (lane !== chosen?.lane || bar !== chosen.bar) setChosen({ lane, bar });
  };
  const at = (time: number) => (bars: readonly Bar[]) => bars.findLastIndex(({ from }) => from <= time);
  const point = ({ nativeEvent: { offsetX, offsetY } }: PointerEvent): void =>
    choose(Math.floor(offsetY / laneHeight), at((offsetX / width) * seconds));
  const shown = chosen && lanes[chosen.lane]?.bars[chosen.bar];
  const press = (event: KeyboardEvent): void => {
    const { lane, bar } = chosen ?? { lane: 0, bar: -1 };
    const moves: Record<string, () => void> = {
      ArrowLeft: () => choose(lane, () => bar - 1),
      ArrowRight: () => choose(lane, () => bar + 1),
      ArrowUp: () => choose(lane - 1, at(shown?.from ?? 0)),
      ArrowDown: () => choose(lane + 1, at(shown?.from ?? 0)),
      Home: () => choose(lane, () => 0),
      End: () => choose(lane, (bars) => bars.length),
    };
    const move = moves[event.key];
    if (!move || event.altKey || event.metaKey) return;
    event.preventDefault();
    move();
  };

  return (
    <div className={classes.lanes}>
      <div className={classes.labels}>
        {laneHeight >= LOWEST_LABEL &&
          lanes.map(
            (lane) =>
              lane.label && (
                <div
                  key={lane.label}
                  title={lane.label}
                  style={{ height: laneHeight, lineHeight: `${laneHeight - 3}px` }}
                >
                  {lane.label}
                </div>
              ),
          )}
      </div>
      <div ref={frame}>
        {/* biome-ignore lint/a11y/noInteractiveElementToNoninteractiveRole: this role makes screen readers pass the arrow keys on */}
        <canvas
          ref={canvas}
          role="application"
          aria-label={`${label}. The arrow keys read its bars.`}
          tabIndex={0}
          style={{ height }}
          onPointerMove={point}
          onPointerDown={point}
          onPointerLeave={({ pointerType }) => pointerType === "mouse" && setChosen(null)}
          onBlur={() => setChosen(null)}
          onKeyDown={press}
        />
        <div className={classes.axis} aria-hidden>
          {timeTicks(seconds, width / 80)
            .filter((time) => (1 - time / seconds) * width > 44)
            .map((time) => (
              <span key={time} style={{ left: `${(100 * time) / seconds}%` }}>
                {timecode(time)}
              </span>
            ))}
        </div>
      </div>
      <div className={classes.readout} aria-live="polite" style={{ color: shown ? "var(--ff-text)" : undefined }}>
        {shown ? shown.describe() : hint}
      </div>
    </div>
  );
}

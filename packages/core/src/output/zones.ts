import type { EncodingChanges, VideoEncoding } from "@framefarm/native";
import type { Video } from "../video.ts";
import { type FrameSpan, type OutputFormat, withZone } from "./output-format.ts";
import { videoEncoding } from "./video-encoding.ts";

/**
 * The output as it applies to a range or a chunk: only the zones that reach into it, cut to it and counted from its
 * start. With the frames themselves, this decides what the encoder makes of them.
 */
export function outputWithin(output: OutputFormat, span: FrameSpan | undefined): OutputFormat {
  if (!span || !output.zones) return output;
  const { start: origin, end: limit = Infinity } = span;
  const zones = output.zones.flatMap((zone) => {
    const start = Math.max(zone.start, origin) - origin;
    const end = Math.min(zone.end ?? Infinity, limit) - origin;
    return start < end ? [{ ...zone, start, end: end === Infinity ? undefined : end }] : [];
  });
  return { ...output, zones: zones.length > 0 ? zones : undefined };
}

/** How the frames from `start` up to `end` of a track are encoded: at first, and after each edge of a zone. */
export function zonedEncoding(
  video: Video,
  output: OutputFormat,
  threads: number,
  span: Required<FrameSpan>,
): { video: VideoEncoding; changes?: EncodingChanges } {
  const frames = span.end - span.start;
  const { zones } = outputWithin(output, span);
  const encodingOf = (format: OutputFormat, length: number) => videoEncoding(video, format, threads, length);
  if (!zones) return { video: encodingOf(output, frames) };

  const stretches: { frame: number; name: string; encoding: VideoEncoding }[] = [];
  let frame = 0;
  const extendTo = (end: number, name: string, format: OutputFormat): void => {
    if (end > frame) stretches.push({ frame, name, encoding: encodingOf(format, end - frame) });
    frame = end;
  };
  for (const zone of zones) {
    const { start, end = frames, ...settings } = zone;
    extendTo(start, OUTSIDE, output);
    extendTo(end, `the zone with ${JSON.stringify(settings)}`, withZone(output, zone));
  }
  extendTo(frames, OUTSIDE, output);

  // Each setting is tried once, and the output's own first, so that a header that differs is blamed on a zone.
  const spelt = ({ encoding }: { encoding: VideoEncoding }): string => JSON.stringify(encoding.options);
  const ordered = stretches.toSorted((a, b) => Number(b.name === OUTSIDE) - Number(a.name === OUTSIDE));
  const distinct = new Map(ordered.map((stretch) => [spelt(stretch), stretch]));
  const spellings = [...distinct.keys()];
  const [first, ...later] = stretches;
  return {
    video: first?.encoding ?? encodingOf(output, frames),
    changes: {
      settings: [...distinct.values()].map(({ name, encoding }) => ({ name, encoding })),
      starts: later.map((stretch) => ({ frame: stretch.frame, setting: spellings.indexOf(spelt(stretch)) })),
    },
  };
}

const OUTSIDE = "outside the zones";

import { Clip, type ProfileRow, summarize } from "@framefarm/core";
import { FunctionValue, isArray, Single, type Value } from "@framefarm/script";
import { escapedJson } from "./terminal/printing.ts";

/** By hand, as JSON.stringify cannot write integers of more than 53 bits. */
function jsonOf(value: Value): string {
  if (typeof value === "bigint") return String(value);
  if (isArray(value)) return `[${value.map(jsonOf).join(",")}]`;
  if (value instanceof Clip) return JSON.stringify(summarize(value));
  if (value instanceof FunctionValue) return escapedJson(JSON.stringify(value.describe()));
  return escapedJson(JSON.stringify(value instanceof Single ? value.value : (value ?? null)));
}

export function describeAsJson(value: Value): string {
  return value instanceof Clip ? jsonOf(value) : `{"value":${jsonOf(value)}}`;
}

export function describeRenderAsJson(clip: Clip, profile: readonly ProfileRow[] | undefined): string {
  return escapedJson(JSON.stringify({ ...summarize(clip), profile }));
}

export function describeAsText(value: Value): string {
  if (!(value instanceof Clip)) return `Value: ${jsonOf(value)}`;
  const { video, audio } = summarize(value);
  const picture = video && [
    `${video.width}x${video.height} ${video.pixelType}`,
    `${video.frames} ${video.fieldBased ? "fields" : "frames"} at ${video.fpsNum}/${video.fpsDen} fps`,
    clockTime((video.frames * video.fpsDen) / video.fpsNum),
    `${video.topFieldFirst ? "top" : "bottom"} field first`,
  ];
  const sound = audio && [
    `${audio.channels} ${audio.channels === 1 ? "channel" : "channels"} of ${audio.sampleType}`,
    `${audio.samples} samples at ${audio.rate} Hz`,
    clockTime(audio.samples / audio.rate),
  ];
  return `Video: ${picture?.join(", ") ?? "none"}\nAudio: ${sound?.join(", ") ?? "none"}`;
}

function clockTime(seconds: number): string {
  const milliseconds = Math.round(seconds * 1000);
  return `${Math.floor(milliseconds / 3_600_000)}:${new Date(milliseconds % 3_600_000).toISOString().slice(14, 23)}`;
}

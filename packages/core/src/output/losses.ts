import type { VideoEncoding } from "@framefarm/native";
import type { Video } from "../video.ts";
import { displayTags, hasHdr } from "./display.ts";
import type { OutputFormat } from "./output-format.ts";

const CONVERT = "give the source filter fpsnum and fpsden to convert it to a constant rate";

/** Warns if frames will not be shown at their times. `untimed` names an output that has no timestamps. */
export function timingLosses({ timing, timingLost, fps }: Video, untimed?: string): string[] {
  const result = `are shown at ${Number((fps.num / fps.den).toFixed(3))} fps and may drift from the sound`;
  if (timingLost) {
    return [
      `a filter changed the number, order or rate of the frames of a variable-rate source, so they ${result}: ${CONVERT}`,
    ];
  }
  if (!timing || !untimed) return [];
  return [
    `${untimed} has no timestamps, so the frames of this variable-rate clip ${result}: ${CONVERT}, or write MP4, MKV, MOV or WebM`,
  ];
}

/** For Y4M and PNG, which hold little more than pictures. */
export function plainPictureLosses(video: Video, name: string): string[] {
  const hdr = hasHdr(displayTags(video.firstProps))
    ? [`${name} cannot hold the clip's HDR10 mastering display and light levels: write MP4, MKV, MOV or WebM`]
    : [];
  return [...timingLosses(video, name), ...rotationLosses(video, name), ...hdr];
}

/** What an encoded file will lack. */
export function encodingLosses(video: Video, encoding: VideoEncoding, { container, codec }: OutputFormat): string[] {
  if (container === "png") {
    const fields = encoding.fieldOrder ? ["PNG cannot say that the clip is interlaced"] : [];
    return [...plainPictureLosses(video, "PNG"), ...fields];
  }
  const losses = timingLosses(video);
  if (container === "mkv" || container === "webm") {
    losses.push(...rotationLosses(video, container === "mkv" ? "MKV" : "WebM"));
  }
  if (encoding.fieldOrder && !encoding.codesFields) {
    const reason =
      codec === "h264" ? `h264 cannot code fields at a height of ${video.height}` : `${codec} has no interlaced coding`;
    const tag =
      container === "webm" ? "WebM cannot give their field order" : "only the container gives their field order";
    losses.push(
      `the clip is interlaced and ${reason}, so frames are coded as progressive and ${tag}: deinterlace it, or use ${codec === "h264" ? "a multiple of 4" : "h264, prores or ffv1"}`,
    );
  }
  return losses;
}

function rotationLosses(video: Video, name: string): string[] {
  const { rotation, mirrored } = displayTags(video.firstProps);
  const steps = [...(rotation ? [`turned ${rotation}° clockwise`] : []), ...(mirrored ? ["mirrored"] : [])];
  if (steps.length === 0) return [];
  return [`the clip is meant to be shown ${steps.join(" and ")}, and ${name} output cannot say so: write MP4 or MOV`];
}

import { Clip } from "../clip.ts";
import { describeSpan, type FrameSpan, OutputError, type Zone } from "./output-format.ts";

/**
 * The frames of `range` with their sound, as Trim gives them; without a range, the clip. Throws an OutputError if the
 * range or a zone names a frame that the clip lacks.
 */
export function excerpt(clip: Clip, range: FrameSpan | undefined, zones: readonly Zone[] = []): Clip {
  const { video, audio } = clip;
  const requireFrames = (what: string, span: FrameSpan): void => {
    if (video && (span.end ?? span.start + 1) <= video.frames) return;
    const has = video ? `${video.frames} frames, counted from 0` : "no video";
    throw new OutputError(`the ${what} of ${describeSpan(span)} does not fit the clip, which has ${has}`);
  };
  for (const zone of zones) requireFrames("zone", zone);
  if (range) requireFrames("range", range);
  if (!range || !video) return clip;
  const { start, end = video.frames } = range;
  const part = video.slice(start, end - start);
  if (!audio?.samples) return new Clip(part, undefined);
  const from = video.sampleAt(start, audio.rate);
  return new Clip(part, audio.slice(from, video.sampleAt(end, audio.rate) - from));
}

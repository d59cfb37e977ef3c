import type { Engine } from "../engine.ts";
import type { Video } from "../video.ts";
import type { FrameKeys, Origin } from "./frame-keys.ts";
import { SceneFinder } from "./scene-finder.ts";

/** So much of each frame's key is kept. */
export const FRAME_KEY_BYTES = 16;
/** For each pixel of the output, on the scale of the kernels' weights. */
const ENCODING_WEIGHT = 30;

/** What planning a track tells of each of its frames. */
export interface VideoSurvey {
  readonly keys: Buffer;
  /** They name the frame of the main source, so equal frames have equal marks, and filters do not change them. */
  readonly marks: Uint32Array;
  readonly costs: Float32Array;
  readonly sceneStarts: Uint8Array;
}

/** Plans every frame, and computes none. For scripts without `runTime.used`, whose frames are their planned graphs. */
export function surveyVideo(video: Video, frameKeys: FrameKeys, engine: Engine, onFrame: () => void): VideoSurvey {
  const { frames, width, height } = video;
  const keys = Buffer.alloc(frames * FRAME_KEY_BYTES);
  const [marks, costs] = [new Uint32Array(frames), new Float32Array(frames)];
  const scenes = new SceneFinder(frames);
  for (let n = 0; n < frames; n++) {
    const { picture, props } = video.frame(n);
    const costBefore = frameKeys.cost;
    const { key, origin } = frameKeys.outline(picture);
    keys.write(key, n * FRAME_KEY_BYTES, FRAME_KEY_BYTES, "hex");
    marks[n] = markOf(origin);
    costs[n] = frameKeys.cost - costBefore + ENCODING_WEIGHT * width * height;
    scenes.add(n, origin, props);
    // Frees what a plugin may have looked at.
    engine.endTurn();
    onFrame();
  }
  return { keys, marks, costs, sceneStarts: scenes.finish() };
}

function markOf({ source, frame }: Origin): number {
  let mark = Number.parseInt(source.slice(0, 8), 16) + Math.imul(frame, 0x9e3779b1);
  mark = Math.imul(mark ^ (mark >>> 16), 0x85ebca6b);
  mark = Math.imul(mark ^ (mark >>> 13), 0xc2b2ae35);
  return (mark ^ (mark >>> 16)) >>> 0;
}

import {
  type Audio,
  type Frame,
  NO_PROPS,
  operation,
  Picture,
  type PixelFormat,
  requirePixelFormat,
  Video,
} from "@framefarm/core";
import { lumaBox, OPAQUE, shading } from "./boxes.ts";
import { checkSoundSpan, samplesInFrame, soundAtFrame } from "./frame-sound.ts";
import { backdrop, onBlack } from "./panel.ts";

const SIDE = 512;
const SQUARE = { width: SIDE, height: SIDE };

function blackFrame(format: PixelFormat): Frame {
  return { picture: backdrop(format, SQUARE, () => []), props: NO_PROPS };
}

/** A black square with the timing of `video` or, without one, at 25 frames a second for as long as the sound. */
export function blackScreen(video: Video | undefined, audio: Audio, grey: boolean): Video {
  const format = requirePixelFormat(grey && video ? "Y8" : "YV12");
  const black = blackFrame(format);
  const screen = { ...SQUARE, format, frame: () => black };
  if (video) return video.with(screen);
  const frames = Math.floor((audio.samples * 25) / audio.rate);
  return new Video({ ...screen, frames, fps: { num: 25, den: 1 }, fieldBased: false, parity: () => false });
}

/** The picture, padded to hold the square and at half its luma there. */
export function dimmedScreen(video: Video, keepSize: boolean): Video {
  const size = keepSize ? { width: Math.max(SIDE, video.width), height: Math.max(SIDE, video.height) } : SQUARE;
  const pad = onBlack(video.format, size);
  const dim = shading(video.format, [{ ...lumaBox(0, 0, SIDE, SIDE, 0), opacity: OPAQUE / 2 }]);
  return video.through(pad, size).through(dim);
}

/** Plots each frame's sound: the difference of the channels across, and their sum down. */
export function withStereoTrace(screen: Video, audio: Audio): Video {
  checkSoundSpan(audio, samplesInFrame(screen, 0, audio));
  const trace = operation("stereoTrace", () => ({}));
  const frame = (n: number): Frame => {
    const { picture, props } = screen.frame(n);
    const sound = operation("constant", () => {
      // A plane cannot be empty, and a single sample draws nothing.
      const block = soundAtFrame(screen, n, audio, Math.max(1, samplesInFrame(screen, n, audio)));
      const samples = new Uint16Array(block.buffer, block.byteOffset, block.length);
      return { planes: [{ width: samples.length, height: 1, sampleBytes: 2, samples }] };
    });
    return { picture: new Picture(trace, [picture, new Picture(sound)]), props };
  };
  return screen.with({ frame });
}

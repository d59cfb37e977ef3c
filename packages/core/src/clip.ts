import { ClipValue } from "@framefarm/script";
import type { Audio, SampleType } from "./audio.ts";
import type { Video } from "./video.ts";

/** A picture track and a sound track; either may be absent. */
export class Clip<
  V extends Video | undefined = Video | undefined,
  A extends Audio | undefined = Audio | undefined,
> extends ClipValue {
  constructor(
    readonly video: V,
    readonly audio: A,
  ) {
    super();
  }

  withVideo<W extends Video | undefined>(video: W): Clip<W, A> {
    return new Clip(video, this.audio);
  }

  withAudio<B extends Audio | undefined>(audio: B): Clip<V, B> {
    return new Clip(this.video, audio);
  }
}

export type VideoClip = Clip<Video>;
export type AudioClip = Clip<Video | undefined, Audio>;

/** What `framefarm info --json` prints for a clip. */
export interface ClipSummary {
  readonly video: {
    readonly width: number;
    readonly height: number;
    readonly frames: number;
    readonly fpsNum: number;
    readonly fpsDen: number;
    readonly pixelType: string;
    readonly fieldBased: boolean;
    readonly topFieldFirst: boolean;
  } | null;
  readonly audio: {
    readonly rate: number;
    readonly channels: number;
    readonly samples: number;
    readonly sampleType: SampleType;
  } | null;
}

export function summarize({ video, audio }: Clip): ClipSummary {
  return {
    video: video
      ? {
          width: video.width,
          height: video.height,
          frames: video.frames,
          fpsNum: video.fps.num,
          fpsDen: video.fps.den,
          pixelType: video.format.name,
          fieldBased: video.fieldBased,
          topFieldFirst: video.parity(0),
        }
      : null,
    audio: audio
      ? { rate: audio.rate, channels: audio.channels, samples: audio.samples, sampleType: audio.sampleType }
      : null,
  };
}

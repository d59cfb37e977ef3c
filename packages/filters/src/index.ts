import type { Filter } from "@framefarm/core";
import { invert } from "./color/invert.ts";
import { tweak } from "./color/tweak.ts";
import { convertBits } from "./convert/convert-bits.ts";
import { blur, sharpen } from "./convolve/blur.ts";
import { assumeBff, assumeTff } from "./fields/assume-parity.ts";
import { separateFields } from "./fields/separate-fields.ts";
import { blankClip } from "./generate/blank-clip.ts";
import { colorBars } from "./generate/color-bars.ts";
import { crop } from "./geometry/crop.ts";
import { flipHorizontal, flipVertical, turn180 } from "./geometry/flip.ts";
import { swapUv } from "./planes/swap-uv.ts";
import { clipProperties } from "./props/clip-properties.ts";
import { propClearAll } from "./props/prop-clear-all.ts";
import { reducers } from "./resize/reduce-by-2.ts";
import { resizers } from "./resize/resizers.ts";
import { ffAudioSource, ffmpegSource2, ffVideoSource } from "./sources/ffms.ts";
import { assumeFps } from "./timeline/assume-fps.ts";
import { audioDub, audioDubEx, killAudio, killVideo } from "./timeline/audio-dub.ts";
import { interleave } from "./timeline/interleave.ts";
import { loop } from "./timeline/loop.ts";
import { reverse } from "./timeline/reverse.ts";
import { selectEven, selectEvery, selectOdd } from "./timeline/select-every.ts";
import { alignedSplice, unalignedSplice } from "./timeline/splice.ts";
import { trim, trimToEnd, trimToLength } from "./timeline/trim.ts";

/** By the headings of the reference. */
export const FILTER_FAMILIES: Readonly<Record<string, readonly Filter[]>> = {
  Sources: [ffVideoSource, ffAudioSource, ffmpegSource2],
  Generators: [blankClip, colorBars],
  Timeline: [
    trim,
    trimToLength,
    trimToEnd,
    alignedSplice,
    unalignedSplice,
    reverse,
    loop,
    selectEvery,
    selectEven,
    selectOdd,
    interleave,
    audioDub,
    audioDubEx,
    killAudio,
    killVideo,
    ...assumeFps,
  ],
  Fields: [assumeTff, assumeBff, separateFields],
  Geometry: [crop, flipVertical, flipHorizontal, turn180],
  Planes: [swapUv],
  Resizing: [...resizers, ...reducers],
  Colour: [invert, tweak],
  Convolution: [blur, sharpen],
  Conversion: convertBits,
  "Frame properties": [propClearAll],
  "Clip properties": clipProperties,
};

export const FILTERS: readonly Filter[] = Object.values(FILTER_FAMILIES).flat();

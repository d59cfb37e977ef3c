import type { Filter } from "@framefarm/core";
import { invert } from "./color/invert.ts";
import { convertBits } from "./convert/convert-bits.ts";
import { pluginFunctions } from "./environment/plugins.ts";
import { tuningFunctions } from "./environment/tuning.ts";
import { assumeBff, assumeTff } from "./fields/assume-parity.ts";
import { blankClip } from "./generate/blank-clip.ts";
import { colorBars } from "./generate/color-bars.ts";
import { crop } from "./geometry/crop.ts";
import { audioProperties } from "./props/audio-properties.ts";
import { channelMaskSetters } from "./props/channel-mask.ts";
import { clipProperties } from "./props/clip-properties.ts";
import { propGetters } from "./props/prop-get.ts";
import { propSetters } from "./props/prop-set.ts";
import { continuedFractions } from "./props/continued-fraction.ts";
import { buildPixelType, colorSpaceNameToPixelType } from "./props/pixel-type.ts";
import { reducers } from "./resize/reduce-by-2.ts";
import { resizers } from "./resize/resizers.ts";
import { animate, applyRange } from "./run-time/animate.ts";
import { conditionalFilter, conditionalSelect } from "./run-time/conditional.ts";
import { planeFunctions } from "./run-time/plane-functions.ts";
import { frameEvaluate, scriptClip } from "./run-time/script-clip.ts";
import { conditionalReader, useVar } from "./run-time/variables.ts";
import { writeFile } from "./run-time/write-file.ts";
import { ffAudioSource, ffmpegSource2, ffVideoSource } from "./sources/ffms.ts";
import { assumeFps } from "./timeline/assume-fps.ts";
import { audioDub, audioDubEx, killAudio, killVideo } from "./timeline/audio-dub.ts";
import { alignedSplice, unalignedSplice } from "./timeline/splice.ts";
import { trim, trimToEnd, trimToLength } from "./timeline/trim.ts";

export { librariesIn } from "./environment/plugins.ts";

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
    audioDub,
    audioDubEx,
    killAudio,
    killVideo,
    ...assumeFps,
  ],
  Fields: [assumeTff, assumeBff],
  Geometry: [crop],
  Resizing: [...resizers, ...reducers],
  Colour: [invert],
  Conversion: convertBits,
  "Run-time filters": [
    ...scriptClip,
    ...frameEvaluate,
    ...conditionalFilter,
    ...conditionalSelect,
    conditionalReader,
    useVar,
    ...animate,
    applyRange,
    ...writeFile,
  ],
  "Run-time functions": planeFunctions,
  "Plugins and tuning": [...pluginFunctions, ...tuningFunctions],
  "Frame properties": [...propSetters, ...propGetters],
  "Clip properties": [
    ...clipProperties,
    ...audioProperties,
    ...channelMaskSetters,
    buildPixelType,
    colorSpaceNameToPixelType,
    ...continuedFractions,
  ],
};

export const FILTERS: readonly Filter[] = Object.values(FILTER_FAMILIES).flat();

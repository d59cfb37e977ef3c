import type { FilterFamilies } from "@framefarm/core";
import { aApproximate } from "./approximate.ts";
import { vBlend } from "./blend.ts";
import { vBlur } from "./blur.ts";
import { vChannel } from "./channel.ts";
import { vGetPixel, vMostCommon } from "./color-picking.ts";
import { vCompare } from "./compare.ts";
import { vNoClear } from "./no-clear.ts";
import { vNoise } from "./noise.ts";
import { mArchitecture, vCache } from "./platform.ts";
import { vSimilar, vSimilarByComponent } from "./similar.ts";
import { vSlideFps } from "./slide-fps.ts";
import { vSubtitle } from "./subtitle.ts";
import { aVideoToWaveform } from "./video-to-waveform.ts";

export const AV_EXTENSIONS: FilterFamilies = {
  AVExtensions: [
    aApproximate,
    aVideoToWaveform,
    mArchitecture,
    vBlend,
    vBlur,
    vCache,
    vChannel,
    vCompare,
    vGetPixel,
    vMostCommon,
    vNoClear,
    vNoise,
    vSimilar,
    vSimilarByComponent,
    vSlideFps,
    vSubtitle,
  ],
};

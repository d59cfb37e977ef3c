import type { FilterFamilies } from "@framefarm/core";
import { assumeFps } from "./assume-fps.ts";
import { assumeScaledFps } from "./assume-scaled-fps.ts";
import { audioDub, audioDubEx, killAudio, killVideo } from "./audio-dub.ts";
import { changeFps } from "./change-fps.ts";
import { interleave } from "./interleave.ts";
import { loop } from "./loop.ts";
import { reverse } from "./reverse.ts";
import { selectEven, selectEvery, selectOdd } from "./select-every.ts";
import { selectRangeEvery } from "./select-range-every.ts";
import { deleteFrame, duplicateFrame, freezeFrame } from "./single-frames.ts";
import { alignedSplice, unalignedSplice } from "./splice.ts";
import { trim, trimToEnd, trimToLength } from "./trim.ts";

export const TIMELINE: FilterFamilies = {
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
    selectRangeEvery,
    deleteFrame,
    duplicateFrame,
    freezeFrame,
    interleave,
    audioDub,
    audioDubEx,
    killAudio,
    killVideo,
    ...assumeFps,
    assumeScaledFps,
    ...changeFps,
  ],
};

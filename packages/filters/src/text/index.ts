import type { FilterFamilies } from "@framefarm/core";
import { showCrc32, showFrameNumber, showSmpte, showTime } from "./counters.ts";
import { info } from "./info.ts";
import { messageClip, version } from "./message-clip.ts";
import { paragraph } from "./paragraph.ts";
import { propShow } from "./prop-show.ts";
import { subtitle, text } from "./subtitle.ts";

export const TEXT: FilterFamilies = {
  Text: [
    subtitle,
    text,
    paragraph,
    info,
    messageClip,
    version,
    showFrameNumber,
    showSmpte,
    showTime,
    showCrc32,
    propShow,
  ],
};

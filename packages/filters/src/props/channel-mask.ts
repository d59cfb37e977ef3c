import { type Clip, clip, defineFilter, type Filter, usualChannelMask } from "@framefarm/core";
import { bool, Fault, long, refine, string } from "@framefarm/script";

/** In the order of their bits. */
const SPEAKERS = "FL FR FC LFE BL BR FLC FRC BC SL SR TC TFL TFC TFR TBL TBC TBR".split(" ");
const SPEAKER_ALL = 2 ** 31;

/** The layouts of libav that need no other speakers. */
const LAYOUTS = new Map([
  ["mono", "FC"],
  ["stereo", "FL+FR"],
  ["2.1", "stereo+LFE"],
  ["3.0", "stereo+FC"],
  ["3.0(back)", "stereo+BC"],
  ["3.1", "3.0+LFE"],
  ["4.0", "3.0+BC"],
  ["4.1", "4.0+LFE"],
  ["quad", "stereo+BL+BR"],
  ["quad(side)", "stereo+SL+SR"],
  ["5.0", "quad+FC"],
  ["5.0(side)", "quad(side)+FC"],
  ["5.1", "5.0+LFE"],
  ["5.1(side)", "5.0(side)+LFE"],
  ["6.0", "5.0(side)+BC"],
  ["6.0(front)", "quad(side)+FLC+FRC"],
  ["hexagonal", "5.0+BC"],
  ["6.1", "6.0+LFE"],
  ["6.1(back)", "5.1+BC"],
  ["6.1(front)", "6.0(front)+LFE"],
  ["7.0", "5.0+SL+SR"],
  ["7.0(front)", "5.0(side)+FLC+FRC"],
  ["7.1", "7.0+LFE"],
  ["7.1(wide)", "5.1+FLC+FRC"],
  ["7.1(wide-side)", "5.1(side)+FLC+FRC"],
  ["7.1(top)", "5.1+TFL+TFR"],
  ["octagonal", "7.0+BC"],
  ["cube", "quad+TFL+TFR+TBL+TBR"],
]);

/** Numbers are written as in C: in decimal, or after 0x or 0 in hexadecimal or octal. */
function numberIn(term: string): number | undefined {
  if (/^0[0-7]+$/.test(term)) return Number.parseInt(term, 8);
  return /^(0x[\da-f]+|[1-9]\d*)$/i.test(term) ? Number(term) : undefined;
}

function maskOfTerm(term: string): number {
  const layout = LAYOUTS.get(term);
  if (layout) return maskOfTerms(layout);
  if (SPEAKERS.includes(term)) return 1 << SPEAKERS.indexOf(term);
  const mask = /^\d+c$/.test(term) ? usualChannelMask(Number.parseInt(term, 10)) : numberIn(term);
  if (mask && mask < 2 ** 32) return mask;
  throw new Fault(
    `must be speakers (${SPEAKERS.join(", ")}), layouts (${[...LAYOUTS.keys()].join(", ")}), 1c to 8c or masks, joined by + (got "${term}")`,
  );
}

function maskOfTerms(text: string): number {
  const terms = text.replace(/[+|]$/, "").split(/[+|]/);
  return terms.reduce((mask, term) => mask | maskOfTerm(term.trimStart()), 0);
}

function maskOfLayout(text: string): number | undefined {
  if (text === "") return undefined;
  return text.toLowerCase() === "speaker_all" ? SPEAKER_ALL : maskOfTerms(text);
}

/** Like AviSynth, drops bits that are no speaker, and does not compare the speakers with the number of channels. */
function withMask(clip: Clip, mask: number | undefined): Clip {
  const channelMask = mask && (mask & SPEAKER_ALL ? SPEAKER_ALL : mask & (2 ** SPEAKERS.length - 1));
  return clip.withAudio(clip.audio?.with({ channelMask }));
}

export const channelMaskSetters: readonly Filter[] = [
  defineFilter({
    name: "SetChannelMask",
    summary: "Says which speakers the channels feed, for GetChannelMask. Output files do not record it.",
    params: { clip: clip(), known: bool(), mask: refine(long(), (bits) => Number(BigInt.asUintN(32, bits))) },
    create: ({ clip, known, mask }) => withMask(clip, known ? mask : undefined),
  }),
  defineFilter({
    name: "SetChannelMask",
    summary: 'The same by name, such as "5.1" or "stereo+LFE"; an empty string means unknown.',
    params: { clip: clip(), layout: refine(string(), maskOfLayout) },
    create: ({ clip, layout }) => withMask(clip, layout),
  }),
];

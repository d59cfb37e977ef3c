import { type Clip, clip, defineFilter, type FilterCall, type PixelFormat, type Video } from "@framefarm/core";
import { bool, choice, Fault, float, int, optional, place } from "@framefarm/script";
import { withLevelMeters } from "./audio-levels.ts";
import { classicPanel } from "./classic.ts";
import { levelsPanel } from "./levels.ts";
import { amplifiedLuma } from "./luma.ts";
import { withPanel } from "./panel.ts";
import { blackScreen, dimmedScreen, withStereoTrace } from "./stereo.ts";
import { densityPanel, huePanel } from "./vectorscopes.ts";

const MODES = [
  "classic",
  "levels",
  "color",
  "color2",
  "luma",
  "audiolevels",
  "stereo",
  "stereooverlay",
  "stereoY8",
] as const;
type Mode = (typeof MODES)[number];

interface Formats {
  readonly named: string;
  readonly allows: (format: PixelFormat) => boolean;
}

const NOT_RGB: Formats = { named: "YUV or grey", allows: ({ family }) => family !== "rgb" };
const PLANAR_YUV: Formats = { named: "planar YUV", allows: ({ family, packed }) => family === "yuv" && !packed };
const BYTES: Formats = { named: "of 8 bits", allows: ({ bits }) => bits === 8 };
const FORMATS: Readonly<Record<Mode, Formats>> = {
  classic: NOT_RGB,
  levels: { named: "RGB, grey or planar YUV", allows: ({ name }) => name !== "YUY2" },
  color: PLANAR_YUV,
  color2: PLANAR_YUV,
  luma: NOT_RGB,
  audiolevels: { named: "8-bit planar YUV", allows: (format) => format.bits === 8 && PLANAR_YUV.allows(format) },
  stereo: BYTES,
  stereooverlay: {
    named: "Y8 or 8-bit planar YUV",
    allows: ({ bits, family, packed }) => bits === 8 && family !== "rgb" && !packed,
  },
  stereoY8: BYTES,
};

interface Settings {
  readonly mode: Mode;
  readonly factor: number | undefined;
  readonly bits: number;
  readonly keepsource: boolean;
  readonly markers: boolean;
}

export const histogram = defineFilter({
  name: "Histogram",
  summary:
    'Plots the levels or colours of each frame beside it, 2^`bits` pixels wide, or draws its sound. In mode "levels", `factor` is the percentage of samples at which bars are cut off.',
  params: {
    clip: clip(),
    mode: optional(choice(MODES), "classic"),
    factor: optional(float({ min: 0, max: 100 })),
    bits: optional(int({ min: 8, max: 12 }), 8),
    keepsource: optional(bool(), true),
    markers: optional(bool(), true),
  },
  create: ({ clip, ...settings }, call) => {
    checkSettings(settings, call);
    if (/^(audio|stereo)/.test(settings.mode)) call.host.findings.neededByFrames = true;
    const { named, allows } = FORMATS[settings.mode];
    if (clip.video && !allows(clip.video.format)) {
      throw new Fault(`clip must be ${named} in mode "${settings.mode}" (got ${clip.video.format.name})`);
    }
    return clip.withVideo(
      settings.mode.startsWith("stereo") ? stereoScope(clip, settings) : scope(clip, settings, call),
    );
  },
});

function checkSettings({ mode, factor, bits, keepsource, markers }: Settings, { host, at }: FilterCall): void {
  if (factor !== undefined && mode !== "levels") throw new Fault(`factor is only for mode "levels" (got "${mode}")`);
  const marked = mode === "classic" || mode === "levels";
  const panelled = marked || mode === "color" || mode === "color2";
  if (bits !== 8 && !panelled && mode !== "luma") throw new Fault(`bits must be 8 in mode "${mode}" (got ${bits})`);
  const idle = {
    bits: bits !== 8 && !panelled,
    keepsource: !keepsource && !panelled && mode !== "stereooverlay",
    markers: !markers && !marked,
  };
  for (const [name, given] of Object.entries(idle)) {
    if (given) host.warn(`${place(at)}: Histogram: ${name} has no effect in mode "${mode}"`);
  }
}

function scope({ video, audio }: Clip, settings: Settings, call: FilterCall): Video {
  const { mode, factor = 100, bits, keepsource, markers } = settings;
  if (!video) throw new Fault(`clip has no video, which mode "${mode}" needs`);
  switch (mode) {
    case "luma":
      return amplifiedLuma(video);
    case "audiolevels":
      return withLevelMeters(video, audio, call);
    case "levels":
      return withPanel(video, levelsPanel(video, bits, markers, factor), keepsource);
    case "color":
      return withPanel(video, densityPanel(video.format, bits), keepsource);
    case "color2":
      return withPanel(video, huePanel(video.format, bits), keepsource);
    default:
      return withPanel(video, classicPanel(video, bits, markers), keepsource);
  }
}

function stereoScope({ video, audio }: Clip, { mode, keepsource }: Settings): Video {
  if (audio?.channels !== 2) {
    throw new Fault(`clip must have 2 channels of sound in mode "${mode}" (got ${audio?.channels ?? 0})`);
  }
  const overlaid = video && mode === "stereooverlay";
  return withStereoTrace(
    overlaid ? dimmedScreen(video, keepsource) : blackScreen(video, audio, mode === "stereoY8"),
    audio,
  );
}

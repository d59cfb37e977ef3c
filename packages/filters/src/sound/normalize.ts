import { type Audio, Clip, clip, defineFilter, type Findings, FULL_SCALE, isGlancing } from "@framefarm/core";
import { bool, float, optional } from "@framefarm/script";
import { overlayText } from "../text/overlay-text.ts";
import { amplified, GAIN_RANGE } from "./gain.ts";
import { as16BitOrFloat } from "./sample-types.ts";
import { frameHolding } from "./timing.ts";

interface Peak {
  /** As a share of full scale. */
  readonly level: number;
  /** The first sample that reaches it. */
  readonly at: number;
}

const SCAN_BLOCK = 65_536;
const LARGEST_FLOAT = 3.4e38;

/** A run-time script makes its filters anew for each frame, from the same track. */
const peaks = new WeakMap<Audio, () => readonly number[]>();

function peakFinder(track: Audio, findings: Findings): () => Peak {
  const found = peaks.get(track) ?? findings.enrol(() => scan(as16BitOrFloat(track)));
  peaks.set(track, found);
  return () => {
    const [level = 0, at = 0] = found();
    return { level, at };
  };
}

function scan(audio: Audio): [level: number, at: number] {
  const full = FULL_SCALE[audio.sampleType];
  const ceiling = audio.sampleType === "float" ? Infinity : full;
  let [largest, at] = [0, 0];
  for (let start = 0; start < audio.samples && largest < ceiling; start += SCAN_BLOCK) {
    const block = audio.read(start, Math.min(SCAN_BLOCK, audio.samples - start));
    for (let i = 0; i < block.length; i++) {
      const size = Math.abs(block[i] ?? 0);
      if (size > largest && size < Infinity) {
        largest = size;
        at = start + Math.floor(i / audio.channels);
      }
    }
  }
  return [largest / full, at];
}

export const normalize = defineFilter({
  name: "Normalize",
  summary:
    "Scales all channels alike, so that the loudest sample is at `volume`. `show` prints the factor and that sample's frame.",
  params: { clip: clip(), volume: optional(float(GAIN_RANGE), 1), show: optional(bool(), false) },
  create: ({ clip, volume, show }, call) => {
    const { video, audio } = clip;
    if (!audio) return clip;
    const peak = peakFinder(audio, call.host.findings);
    const factor = (): number => {
      const { level } = peak();
      if (level === 0) return 1;
      return Math.fround(Math.max(-LARGEST_FLOAT, Math.min(Math.fround(volume) / level, LARGEST_FLOAT)));
    };
    const sound = amplified(as16BitOrFloat(audio), () => [factor()]);
    if (!show || !video) return clip.withAudio(sound);

    call.host.findings.neededByFrames = true;
    const report = (): string =>
      [
        `Amplify Factor: ${figure(factor())}`,
        `Amplify DB: ${figure(20 * Math.log10(Math.abs(factor())))}`,
        `At Frame: ${frameHolding(video, peak().at, audio.rate)}`,
      ].join("\n");
    const size = Math.max(12, Math.round(video.width / 32));
    const style = { font: "Arial", bold: true, size, align: 8, textColor: 0xf0f080 };
    // A look at a frame's properties while the script loads should not cost a scan.
    return new Clip(
      overlayText(video, () => (isGlancing() ? undefined : report()), call, style),
      sound,
    );
  },
});

const figure = (value: number): string => value.toFixed(4).padStart(8);

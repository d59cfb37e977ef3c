import { Clip, clip, defineFilter, type Filter, type FilterCall } from "@framefarm/core";
import { Fault, float, int, long, optional, repeated, type Value } from "@framefarm/script";
import { blankClip } from "../generate/blank-clip.ts";
import { dissolveClips, soundFps } from "./dissolve.ts";

/** BlankClip's result for these named arguments, so that fades read colours as it does. */
function blank(given: Readonly<Record<string, Value>>, call: FilterCall): Clip {
  const bound = blankClip.slots.map(({ name }) => given[name]);
  const made = blankClip.apply(bound, call);
  if (made instanceof Clip) return made;
  throw new Fault("could not make the frames to fade to");
}

const ENDS = { In: "in", Out: "out", IO: "in and out" } as const;
const ADDED = ["adding no frame", "adding one frame of that colour", "adding two frames of that colour"];

function fadeFilter(ends: keyof typeof ENDS, added: number): Filter {
  return defineFilter({
    name: `Fade${ends}${added === 1 ? "" : added}`,
    summary: `Fades sound and picture ${ENDS[ends]}, through black or \`color\`, ${ADDED[added]}${ends === "IO" ? " at each end" : ""}.`,
    params: {
      clip: clip(),
      num_frames: int({ min: 0 }),
      color: optional(long()),
      fps: soundFps,
      color_yuv: optional(long()),
      colors: optional(repeated(float())),
    },
    create: ({ clip, num_frames, color, fps, color_yuv, colors }, call) => {
      const length = BigInt(num_frames + added);
      const still = blank(
        { template: [clip], length, color, color_yuv, colors, fps: clip.video ? undefined : fps },
        call,
      );
      const begun = ends === "Out" ? clip : dissolveClips(still, clip, num_frames, fps);
      return ends === "In" ? begun : dissolveClips(begun, still, num_frames, fps);
    },
  });
}

export const fades = (["In", "Out", "IO"] as const).flatMap((ends) =>
  [0, 1, 2].map((added) => fadeFilter(ends, added)),
);

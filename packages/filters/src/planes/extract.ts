import {
  type Clip,
  ColorRange,
  defineFilter,
  type Filter,
  type PlaneName,
  type VideoClip,
  videoClip,
  withIntProps,
} from "@framefarm/core";
import { choice, named } from "@framefarm/script";
import { assemble, neutralLevel, planeOf } from "./assemble.ts";
import { formatOf } from "./target-format.ts";

const NAMES = ["Y", "U", "V", "R", "G", "B", "A"] as const;

function extract(clip: VideoClip, name: PlaneName): Clip {
  const { video } = clip;
  const source = planeOf("clip", video, name);
  const shape = { format: formatOf("gray", video.format.bits), width: source.width, height: source.height };
  const changes = { _ChromaLocation: undefined, ...(name === "A" && { _ColorRange: ColorRange.full }) };
  return clip.withVideo(assemble(video, shape, () => source).mapProps((props) => withIntProps(props, changes)));
}

export const extractPlanes: readonly Filter[] = [
  ...NAMES.map((name) =>
    defineFilter({
      name: `Extract${name}`,
      aliases: name === "U" || name === "V" ? [`${name}ToY8`] : [],
      summary: `The ${name} plane, as a greyscale clip of the same depth.`,
      params: { clip: videoClip() },
      create: ({ clip }) => extract(clip, name),
    }),
  ),
  defineFilter({
    name: "PlaneToY",
    summary: "The named plane, as a greyscale clip of the same depth.",
    params: { clip: videoClip(), plane: named(choice(NAMES)) },
    create: ({ clip, plane }) => extract(clip, plane),
  }),
  ...["U", "V"].map((name) =>
    defineFilter({
      name: `${name}ToY`,
      summary: `The ${name} plane, as the luma of a colourless clip of the same pixel type.`,
      params: { clip: videoClip() },
      create: ({ clip }) => {
        const { video } = clip;
        const source = planeOf("clip", video, name);
        const size = { width: source.width, height: source.height };
        return clip.withVideo(
          assemble(video, size, (plane, i) => (i === 0 ? source : neutralLevel(video.format, plane))),
        );
      },
    }),
  ),
];

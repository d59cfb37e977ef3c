import { clip, defineFilter, type Filter, fieldOrderOf, type Video, withIntProps } from "@framefarm/core";
import { oppositeOrder } from "./field-props.ts";

/** `video` has the pictures of `input`, also past its end, with this parity. */
function relabelled(video: Video, input: Video, parity: (n: number) => boolean, fieldBased = video.fieldBased): Video {
  return video.with({ fieldBased, parity, beyond: { picture: (n) => input.unclamped.picture(n), parity } });
}

function assumeParity(name: string, summary: string, topFirst: boolean): Filter {
  return defineFilter({
    name,
    summary,
    params: { clip: clip() },
    create: ({ clip }) => {
      const { video } = clip;
      if (!video) return clip;
      const tagged = video.mapProps((props) =>
        fieldOrderOf(props) ? withIntProps(props, { _FieldBased: topFirst ? 2 : 1 }) : props,
      );
      return clip.withVideo(relabelled(tagged, video, (n) => (video.fieldBased && n % 2 === 1 ? !topFirst : topFirst)));
    },
  });
}

export const assumeTff = assumeParity("AssumeTFF", "Declares that the top field comes first.", true);
export const assumeBff = assumeParity("AssumeBFF", "Declares that the bottom field comes first.", false);

export function complemented(video: Video): Video {
  return relabelled(video.mapProps(oppositeOrder), video, (n) => !video.unclamped.parity(n));
}

export const complementParity = defineFilter({
  name: "ComplementParity",
  summary: "Declares the opposite field order or, for fields, that top ones are bottom ones and the reverse.",
  params: { clip: clip() },
  create: ({ clip }) => clip.withVideo(clip.video && complemented(clip.video)),
});

export const assumeFieldBased = defineFilter({
  name: "AssumeFieldBased",
  summary: "Declares that each frame is a field, starting with a bottom one.",
  params: { clip: clip() },
  create: ({ clip }) => clip.withVideo(clip.video && relabelled(clip.video, clip.video, (n) => n % 2 === 1, true)),
});

export function asFrames(video: Video): Video {
  return relabelled(video, video, () => false, false);
}

export const assumeFrameBased = defineFilter({
  name: "AssumeFrameBased",
  summary: "Declares that the clip holds whole frames, with the bottom field first.",
  params: { clip: clip() },
  create: ({ clip }) => clip.withVideo(clip.video && asFrames(clip.video)),
});

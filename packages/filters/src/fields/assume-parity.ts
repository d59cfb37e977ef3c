import { clip, defineFilter, type Filter, fieldOrderOf, type Video, withIntProps } from "@framefarm/core";
import { oppositeOrder } from "./field-props.ts";

function assumeParity(name: string, summary: string, topFirst: boolean): Filter {
  return defineFilter({
    name,
    summary,
    params: { clip: clip() },
    create: ({ clip }) => {
      const alternates = clip.video?.fieldBased;
      const tagged = clip.video?.mapProps((props) =>
        fieldOrderOf(props) ? withIntProps(props, { _FieldBased: topFirst ? 2 : 1 }) : props,
      );
      return clip.withVideo(tagged?.with({ parity: (n) => (alternates && n % 2 === 1 ? !topFirst : topFirst) }));
    },
  });
}

export const assumeTff = assumeParity("AssumeTFF", "Declares that the top field comes first.", true);
export const assumeBff = assumeParity("AssumeBFF", "Declares that the bottom field comes first.", false);

export function complemented(video: Video): Video {
  return video.mapProps(oppositeOrder).with({ parity: (n) => !video.parity(n) });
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
  create: ({ clip }) => clip.withVideo(clip.video?.with({ fieldBased: true, parity: (n) => n % 2 === 1 })),
});

export function asFrames(video: Video): Video {
  return video.with({ fieldBased: false, parity: () => false });
}

export const assumeFrameBased = defineFilter({
  name: "AssumeFrameBased",
  summary: "Declares that the clip holds whole frames, with the bottom field first.",
  params: { clip: clip() },
  create: ({ clip }) => clip.withVideo(clip.video && asFrames(clip.video)),
});

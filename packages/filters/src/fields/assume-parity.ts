import { clip, defineFilter, type Filter, fieldOrderOf, withIntProps } from "@framefarm/core";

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

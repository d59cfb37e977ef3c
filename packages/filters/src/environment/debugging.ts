import { posix } from "node:path";
import { clip, defineFilter, type Filter, type Picture, RunTimeFilter, sideFilePath, videoClip } from "@framefarm/core";
import { bool, defineFunction, func, inert, int, named, optional, repeated, string } from "@framefarm/script";

const CPU = "filters run on the CPU";

/** In Graphviz's DOT language. */
function graphOf(root: Picture): string {
  const ids = new Map([[root, 0]]);
  const lines: string[] = [];
  // A Map's iterator also visits the entries that are added on the way.
  for (const [{ operation, inputs }, id] of ids) {
    lines.push(`  n${id} [label="${operation.kernel}"];\n`);
    for (const input of inputs) {
      if (!ids.has(input)) ids.set(input, ids.size);
      lines.push(`  n${ids.get(input)} -> n${id};\n`);
    }
  }
  return `digraph frame {\n${lines.join("")}}\n`;
}

const dumpFilterGraph = defineFilter({
  name: "DumpFilterGraph",
  summary:
    "When frame `nframes` is rendered, writes the kernels that make it as a DOT graph. With `repeat`, does so every `nframes` frames, adding the number to the name.",
  params: {
    clip: videoClip(),
    outfile: named(string()),
    mode: inert(int(), "the graph has no caches or arguments to show"),
    nframes: optional(int(), 0),
    repeat: optional(bool(), false),
  },
  create: ({ clip, outfile, nframes, repeat }, call) => {
    const filter = new RunTimeFilter("DumpFilterGraph", call);
    const path = sideFilePath(call.host.files, outfile, call.folder);
    const { dir, name, ext } = posix.parse(path);
    const repeats = repeat && nframes >= 0;
    return clip.withVideo(
      filter.video(clip.video, (n) => {
        const frame = clip.video.frame(n);
        if (repeats ? n % Math.max(1, nframes) === 0 : n === Math.max(0, nframes)) {
          const target = repeats ? posix.join(dir, `${name}-${n}${ext}`) : path;
          filter.write(n, { path: target, replace: true, atEnd: false, text: graphOf(frame.picture) });
        }
        return frame;
      }),
    );
  },
});

export const debuggingFunctions: readonly Filter[] = [
  defineFilter({
    name: "Echo",
    summary: "Returns the first clip, and asks the others for the same frames, so that they write their files.",
    params: { clip: clip(), others: repeated(clip()) },
    create: ({ clip, others }) => {
      const { video } = clip;
      return clip.withVideo(
        video?.with({
          frame: (n) => {
            const frame = video.frame(n);
            for (const other of others) if (other.video?.frames) other.video.frame(n);
            return frame;
          },
        }),
      );
    },
  }),
  dumpFilterGraph,
  defineFilter({
    name: "Null",
    summary: "Accepted; returns the clip.",
    params: { clip: clip(), copy: inert(string(), "frames never change, so a copy is no different") },
    create: ({ clip }) => clip,
  }),
  defineFilter({
    name: "OnCUDA",
    summary: "Accepted; returns the clip.",
    params: { clip: clip(), num_prefetch: inert(int(), CPU), device_index: inert(int(), CPU) },
    create: ({ clip }) => clip,
  }),
  defineFunction({
    name: "OnCUDA",
    summary: "Accepted; returns the function.",
    params: { target: func(), device_index: inert(int(), CPU) },
    run: ({ target }) => target,
  }),
];

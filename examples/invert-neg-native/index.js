/** @type {import("@framefarm/sdk").Plugin} */
export default ({ defineFilter, videoClip, nativeOperation, Fault }) => [
  defineFilter({
    name: "InvertNegNative",
    summary: "Makes a photographic negative, with a kernel of its own.",
    params: { clip: videoClip() },
    create: ({ clip }) => {
      const { format, width, height } = clip.video;
      if (format.family === "rgb") throw new Fault(`clip must be YUV or grey (got ${format.name})`);
      const negate = nativeOperation("negate", { peak: format.peak }, { format, width, height, keep: ["A"] });
      return clip.withVideo(clip.video.through(negate));
    },
  }),
];

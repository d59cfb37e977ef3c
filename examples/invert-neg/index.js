/** @type {import("@framefarm/sdk").Plugin} */
export default ({ defineFilter, videoClip, operation, Fault }) => [
  defineFilter({
    name: "InvertNeg",
    summary: "Makes a photographic negative.",
    params: { clip: videoClip() },
    create: ({ clip }) => {
      const { name, family, bits, peak, sampleBytes, planes } = clip.video.format;
      if (family === "rgb") throw new Fault(`clip must be YUV or grey (got ${name})`);
      const maps = planes.map((plane) => {
        if (plane.name === "A") return undefined;
        // Float chroma is centred on 0.
        return { before: 0, scale: -1, after: plane.chroma && bits === 32 ? 0 : peak };
      });
      const negate = operation("affine", () => ({ sampleBytes, peak, planes: maps }));
      return clip.withVideo(clip.video.through(negate));
    },
  }),
];

import { Clip, clip, defineFilter } from "@framefarm/core";
import { Fault } from "@framefarm/script";

const params = { first: clip(), second: clip() };

export const audioDub = defineFilter({
  name: "AudioDub",
  summary: "The picture of one clip with the sound of the other.",
  params,
  create: ({ first, second }) => {
    if (first.video && second.audio) return new Clip(first.video, second.audio);
    if (second.video && first.audio) return new Clip(second.video, first.audio);
    throw new Fault("needs one clip with video and another with audio");
  },
});

export const audioDubEx = defineFilter({
  name: "AudioDubEx",
  summary: "The picture of the first clip with the sound of the second, whether or not they have any.",
  params,
  create: ({ first, second }) => new Clip(first.video, second.audio),
});

export const killAudio = defineFilter({
  name: "KillAudio",
  summary: "Removes the sound.",
  params: { clip: clip() },
  create: ({ clip }) => clip.withAudio(undefined),
});

export const killVideo = defineFilter({
  name: "KillVideo",
  summary: "Removes the picture.",
  params: { clip: clip() },
  create: ({ clip }) => clip.withVideo(undefined),
});

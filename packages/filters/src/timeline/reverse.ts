import { type Audio, Clip, clip, defineFilter } from "@framefarm/core";

function backwards(audio: Audio): Audio {
  const { channels, samples } = audio;
  return audio.with({
    fill: (into, start) => {
      const count = into.length / channels;
      const forwards = audio.read(samples - start - count, count);
      for (let to = 0, from = into.length - channels; from >= 0; from -= channels) {
        for (let channel = 0; channel < channels; channel++) into[to++] = forwards[from + channel] ?? 0;
      }
    },
  });
}

export const reverse = defineFilter({
  name: "Reverse",
  summary: "Plays the picture and the sound backwards, each from its own end.",
  params: { clip: clip() },
  create: ({ clip: { video, audio } }) =>
    new Clip(
      video?.remap(video.frames, (n) => video.frames - 1 - n),
      audio && backwards(audio),
    ),
});

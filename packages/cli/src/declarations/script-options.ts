import { AUDIO_CODECS, VIDEO_CODECS } from "@framefarm/core/output-format";
import { type Command, Option } from "commander";
import { decimal, each, encoderOption, frameSpan, integer, rootMapping, variable, zone } from "../option-values.ts";

export function withScript(command: Command): Command {
  return command
    .argument("<script>", "an .avs file")
    .option("--set <name=value>", "set a script variable; may be repeated", each(variable))
    .option("--include <dir>", "first load the .avsi files of a folder; may be repeated", each(String))
    .option(
      "--map <from=to>",
      "find a folder that the script names, as in 'D:\\media=/mnt/media'; may be repeated",
      each(rootMapping),
    )
    .option("--encoding <name>", "the code page of scripts that are not Unicode; by default it is guessed");
}

export function withEncoding(command: Command): Command {
  return command
    .addOption(
      new Option("--codec <name>", "the video codec; by default the container's usual one").choices(VIDEO_CODECS),
    )
    .option("--crf <n>", "the quality, for h264, hevc, av1 and vp9; lower is better", decimal)
    .option("--preset <name>", "ultrafast … placebo; for prores: proxy, lt, standard, hq, 4444, 4444xq")
    .option("--encoder-option <name=value>", "one of those in docs/output.md; may be repeated", each(encoderOption))
    .option(
      "--zone <first-last:settings>",
      "other settings for some frames, as in 100-199:crf=12; may be repeated",
      each(zone),
    )
    .option("--frames <first-last>", "only these frames, both included, with their sound", frameSpan)
    .addOption(new Option("--audio-codec <name>", "the audio codec").choices(AUDIO_CODECS));
}

export function withChunking(command: Command): Command {
  const frames = integer(1, 2 ** 31 - 1);
  return command
    .option("--chunk-frames <n>", "a fixed length for chunks; by default they follow the scenes", frames)
    .option("--min-chunk-frames <n>", "by default half a keyframe interval", frames)
    .option("--max-chunk-frames <n>", "by default three keyframe intervals; for AV1, six", frames);
}

import type { Job } from "@framefarm/contracts/jobs";
import type { ReactElement } from "react";
import { elapsedSeconds, frameRate } from "../jobs/job-facts.ts";
import { amount, count, duration, moment, percent, speed, timecode } from "../shell/figures.ts";
import { Figures } from "../shell/marks.tsx";
import { useNow } from "../shell/use-now.ts";

export function JobFigures({ job }: { job: Job }): ReactElement {
  const { frames, chunks, video, audio, output, result } = job;
  const elapsed = elapsedSeconds(job, useNow(job.finishedAt === null));
  const sound = audio && output.container !== "png" ? `, ${output.audioCodec}` : "";
  const figures = [
    {
      label: "Progress",
      value: `${result ? 100 : percent(frames.done, frames.total)}%`,
      note: video ? `${count(frames.done)} of ${count(frames.total)} frames` : "",
    },
    {
      label: "Chunks",
      value: video ? `${count(chunks.done)} of ${count(chunks.total)}` : "–",
      note: video ? `${count(chunks.reused)} reused` : "",
    },
    result
      ? {
          label: "Speed",
          value: speed(video && elapsed > 0 ? frames.total / elapsed : null),
          note: "from start to finish",
        }
      : {
          label: "Speed",
          value: speed(job.speed),
          note: job.etaSeconds === null ? "" : `${duration(job.etaSeconds)} left`,
        },
    {
      label: job.finishedAt ? "Took" : "Elapsed",
      value: duration(elapsed),
      note: `submitted ${moment(job.createdAt)}`,
    },
    {
      label: "Picture",
      value: video ? `${video.width}×${video.height}` : "–",
      note: video
        ? `${timecode(video.frames / frameRate(video))} at ${Number(frameRate(video).toFixed(3))} fps, ${video.pixelType}`
        : "",
    },
    { label: "Output", value: result ? amount(result.bytes, "B") : output.container, note: `${output.codec}${sound}` },
    { label: "Priority", value: String(job.priority), note: `id ${job.id.slice(0, 8)}` },
  ];
  return <Figures figures={figures} />;
}

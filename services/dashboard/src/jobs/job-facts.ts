import type { Job } from "@framefarm/contracts/jobs";
import { timecode } from "../shell/figures.ts";

export type Video = NonNullable<Job["video"]>;

export const frameRate = ({ fpsNum, fpsDen }: Video): number => fpsNum / fpsDen;

export function outline({ video, output }: Job): string {
  const picture = video ? [`${video.width}×${video.height}`, timecode(video.frames / frameRate(video))] : [];
  return [...picture, output.container === "png" ? "png" : `${output.codec} in ${output.container}`].join(" · ");
}

export function elapsedSeconds({ startedAt, createdAt, finishedAt }: Job, now: number): number {
  return ((finishedAt ? Date.parse(finishedAt) : now) - Date.parse(startedAt ?? createdAt)) / 1000;
}

export const outputAddress = ({ id }: Job): string => `/v1/jobs/${id}/output`;

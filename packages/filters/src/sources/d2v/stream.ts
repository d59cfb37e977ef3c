// The pictures that a project lists, from the decoder.

import { posix } from "node:path";
import { type FilterCall, operation, Picture, type Video } from "@framefarm/core";
import { addon, type MediaFile, type MpegSurvey } from "@framefarm/native";
import { Fault } from "@framefarm/script";
import { decodedVideo, SCALERS } from "../decoded-video.ts";
import { MediaAsset } from "../media-asset.ts";
import { align, mismatch } from "./alignment.ts";
import { PictureType, type Project } from "./project.ts";

export interface Stream {
  /** A frame for each of the project's pictures. */
  readonly video: Video;
  /** The first pictures, which refer to a GOP that is not in the project. */
  readonly orphans: number;
  /** Mean, least and greatest. */
  quantisersOf(picture: number): readonly number[];
}

const POLICY = { read: true, write: true };

/** `folder` is the project's. */
export function openStream(project: Project, folder: string, showQuantisers: boolean, call: FilterCall): Stream {
  const { files, engine } = call.host;
  const locate = (written: string): string => {
    // A project made on Linux has absolute paths too, which hold no longer once it has moved with its video.
    const moved = files.find(written, folder) ? undefined : files.find(posix.basename(written), folder);
    return (moved ?? files.require(written, folder)).path;
  };
  const [first, ...more] = project.files;
  const paths = [locate(first), ...more.map(locate)] as const;
  const asset = new MediaAsset(paths, POLICY, call);
  const survey = surveyOf(asset.file, paths, project.pid, call);
  const { track } = survey;
  const coded = align(project, survey);

  const { picture, pictures, packets } = asset.videoIndex(track);
  // DGIndex offers to treat 1088 rows as 1080.
  if (picture.width !== project.width || (picture.height !== project.height && !hides8Rows(project, picture.height))) {
    throw mismatch(project, `that is ${picture.width}x${picture.height}, not ${project.width}x${project.height}`);
  }
  const decoded = decodedVideo(asset, track, { threads: engine.threads, scaler: SCALERS.BICUBIC });
  const orphans = project.gops[0].closed ? 0 : project.pictures.findIndex(({ type }) => type !== PictureType.B);
  const frameOfPacket = new Map([...pictures].map((packet, frame) => [packet, frame]));
  // A picture that has lost its slices ends up in the packet of the next.
  const whole = (n: number): boolean => survey.packets[n] !== survey.packets[n + 1];
  const found = coded.map((n) => (whole(n) ? frameOfPacket.get(survey.packets[n] ?? Number.NaN) : undefined));
  const frames = withoutGaps(project, found, orphans, call);

  let video = decoded.remap(frames.length, (n) => frames[n] ?? 0);
  if (showQuantisers) {
    const show = operation("showQuantisers", () => ({ file: asset.file, track, packets }));
    const plain = video;
    video = plain.with({
      frame: (n) => {
        const { picture, props } = plain.frame(n);
        return { picture: new Picture(show, [picture], pictures[frames[n] ?? 0]), props };
      },
    });
  }
  const quantisersOf = (n: number): number[] => [...survey.quantisers.subarray(3 * (coded[n] ?? 0)).subarray(0, 3)];
  return { video, orphans, quantisersOf };
}

function hides8Rows(project: Project, height: number): boolean {
  return height === 1088 && project.height === 1080;
}

function surveyOf(
  file: MediaFile,
  paths: readonly [string, ...string[]],
  pid: number | undefined,
  call: FilterCall,
): MpegSurvey {
  const { host, clock, folder } = call;
  const identity = paths.map((path) => host.files.require(path, folder).identity).join("\n");
  const input = { ...host.files.require(paths[0], folder), identity };
  const build = (): MpegSurvey => {
    const { surveyMpeg } = addon();
    try {
      return surveyMpeg(file, pid, host.engine.threads);
    } catch (error) {
      throw new Fault(`cannot open "${file.name}": ${error instanceof Error ? error.message : error}`);
    }
  };
  return clock.excusing(() => host.indexes.get(input, `mpeg ${pid ?? "first"}`, POLICY, build));
}

/** A picture that does not decode keeps its place, which keeps the sound in step, and shows the one before it. */
function withoutGaps(
  project: Project,
  frames: readonly (number | undefined)[],
  orphans: number,
  call: FilterCall,
): number[] {
  const first = frames.find((frame) => frame !== undefined);
  if (first === undefined) throw mismatch(project, "none of its pictures decodes");
  const lost = frames.indexOf(undefined, orphans);
  if (lost >= 0) {
    call.host.warn(
      `the video of ${project.name} is damaged, first at coded frame ${lost}; lost frames repeat a neighbour`,
    );
  }
  let last = first;
  return frames.map((frame) => {
    last = frame ?? last;
    return last;
  });
}

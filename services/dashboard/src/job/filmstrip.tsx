import type { TimelineBucket } from "@framefarm/contracts/feeds";
import type { Job } from "@framefarm/contracts/jobs";
import { UnstyledButton } from "@mantine/core";
import { useElementSize } from "@mantine/hooks";
import type { ReactElement } from "react";
import { FramePicture } from "../jobs/frame-picture.tsx";
import { frameRate, type Video } from "../jobs/job-facts.ts";
import { timecode } from "../shell/figures.ts";
import classes from "./job.module.css";

interface Props {
  job: Job;
  video: Video;
  buckets: readonly TimelineBucket[];
  seek: ((seconds: number) => void) | undefined;
}

/** Each picture is from the middle of the stretch that it stands over, and appears once that is rendered. */
export function Filmstrip({ job, video, buckets, seek }: Props): ReactElement {
  const { ref, width } = useElementSize<HTMLDivElement>();
  // Few counts, so that resizing the window seldom asks the farm for other frames.
  const pictures = Math.min(video.frames, width === 0 ? 0 : width < 560 ? 4 : 12);
  const style = { aspectRatio: Math.max(1.2, video.width / video.height), width: "100%", maxHeight: 120 };
  const frames = Array.from({ length: pictures }, (_, i) => Math.floor(((i + 0.5) * video.frames) / pictures));
  return (
    <div ref={ref} className={classes.filmstrip}>
      {frames.map((frame) => {
        const bucket = buckets.find(({ end }) => frame < end);
        const stored = job.result || (bucket && bucket.rendered + bucket.reused === bucket.chunks);
        const picture = <FramePicture key={frame} job={job} frame={stored ? frame : null} width={160} style={style} />;
        const seconds = frame / frameRate(video);
        return seek ? (
          <UnstyledButton
            key={frame}
            aria-label={`Go to ${timecode(seconds)} in the player`}
            onClick={() => seek(seconds)}
          >
            {picture}
          </UnstyledButton>
        ) : (
          picture
        );
      })}
    </div>
  );
}

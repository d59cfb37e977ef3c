import type { Job } from "@framefarm/contracts/jobs";
import { Film } from "lucide-react";
import { type CSSProperties, type ReactElement, useState } from "react";
import classes from "./jobs.module.css";

interface Props {
  job: Job;
  /** Null while there is none to show. */
  frame: number | null;
  width: 160 | 320 | 640;
  style: CSSProperties;
}

/** A frame of the output. One that could not be had is asked for again when the job's state changes. */
export function FramePicture({ job, frame, width, style }: Props): ReactElement {
  const address = `/v1/jobs/${job.id}/frames/${frame}?width=${width}`;
  const attempt = `${address} ${job.state}`;
  const [failed, setFailed] = useState("");
  return (
    <div className={classes.picture} style={style}>
      <Film size={16} strokeWidth={1.5} />
      {frame !== null && failed !== attempt && (
        <img src={address} alt="" loading="lazy" onError={() => setFailed(attempt)} />
      )}
    </div>
  );
}

import type { Job } from "@framefarm/contracts/jobs";
import { useMutation } from "@tanstack/react-query";
import type { ReactElement } from "react";
import { saveOutput } from "./api.ts";

export function JobTable({ jobs, token }: { jobs: readonly Job[]; token: string }): ReactElement {
  if (jobs.length === 0) {
    return (
      <p>
        No jobs yet. Send one with <code>framefarm submit clip.avs -o clip.mp4</code>.
      </p>
    );
  }
  return (
    <table>
      <thead>
        <tr>
          {["Job", "State", "Frames", "Chunks", "Submitted", "Output"].map((title) => (
            <th key={title}>{title}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {jobs.map((job) => (
          <JobRow key={job.id} job={job} token={token} />
        ))}
      </tbody>
    </table>
  );
}

function JobRow({ job, token }: { job: Job; token: string }): ReactElement {
  const download = useMutation({ mutationFn: () => saveOutput(job, token) });
  const error = job.error ?? download.error?.message;
  return (
    <tr>
      <td>
        {job.name}
        {error && <pre className="failed">{error}</pre>}
      </td>
      <td className={job.state}>{job.state}</td>
      <td>
        <progress value={job.frames.done} max={job.frames.total || 1} aria-label="Frames rendered" /> {job.frames.done}/
        {job.frames.total}
      </td>
      <td>
        {job.chunks.done}/{job.chunks.total}
      </td>
      <td>{new Date(job.createdAt).toLocaleString()}</td>
      <td>
        {job.result && (
          <button type="button" disabled={download.isPending} onClick={() => download.mutate()}>
            Download {(job.result.bytes / 1e6).toFixed(1)} MB
          </button>
        )}
      </td>
    </tr>
  );
}

import { OutputFormat, Plan, type rpc } from "@framefarm/contracts";
import { z } from "zod";
import type { TaskRow } from "../database.ts";
import type { JobChange } from "../jobs/job-change.ts";

const StoredAssets = z.array(z.tuple([z.string(), z.string()]));

function partOf({ key, sha256, bytes, journal, firstFrame, endFrame }: TaskRow): rpc.Part {
  return {
    key: key ?? "",
    sha256: sha256 ?? "",
    bytes: Number(bytes),
    frames: endFrame - firstFrame,
    journalSha256: journal ?? undefined,
    files: [],
  };
}

/** All that an agent needs for the newest attempt at a task. */
export async function assignmentOf({ tx, job }: JobChange, task: TaskRow): Promise<rpc.Assignment> {
  const { jobId, kind, index, firstFrame, endFrame } = task;
  const stitching = kind === "stitch";
  const parts = stitching ? await tx.task.findMany({ where: { jobId, state: "done" }, orderBy: { index: "asc" } }) : [];
  const partsOf = (kind: TaskRow["kind"]): rpc.Part[] => parts.filter((part) => part.kind === kind).map(partOf);
  const assets = StoredAssets.parse(job.assets).map(([name, sha256]) => ({ name, sha256 }));
  return {
    attempt: { task: { jobId, kind, index }, number: task.attempt },
    output: OutputFormat.parse(job.output),
    script: stitching
      ? undefined
      : {
          text: job.script,
          path: job.scriptPath,
          assets,
          optionsJson: JSON.stringify(job.scriptOptions),
          submittedAt: job.createdAt.toISOString(),
        },
    firstFrame,
    endFrame,
    plan: job.plan === null ? undefined : { video: undefined, audio: undefined, ...Plan.parse(job.plan) },
    chunks: partsOf("chunk"),
    sound: partsOf("sound")[0],
  };
}

import { createHash } from "node:crypto";
import { Plan, type rpc } from "@framefarm/contracts";
import { LRUCache } from "lru-cache";
import { z } from "zod";
import type { JobRow, TaskRow } from "../database.ts";
import type { JobChange } from "../jobs/job-change.ts";

/** Pairs of name and SHA-256, as in a job's row. */
export const StoredAssets = z.array(z.tuple([z.string(), z.string()]));

export type ClaimedTask = Pick<TaskRow, "kind" | "index" | "firstFrame" | "endFrame" | "contentKey">;

const KEPT_BYTES = 128 * 2 ** 20;
const BYTES_PER_ASSET = 200;

/** Gathers all that an agent needs for an attempt. */
export class Assignments {
  /** A job's script never changes. */
  private readonly scripts = new LRUCache<string, rpc.Script>({
    max: 1000,
    maxSize: KEPT_BYTES,
    sizeCalculation: ({ text, optionsJson, assets }) =>
      text.length + optionsJson.length + assets.length * BYTES_PER_ASSET,
  });

  async of(change: JobChange, task: ClaimedTask, number: number): Promise<rpc.Assignment> {
    const { id: jobId, plan, output, memoryMb } = change.job;
    const { kind, index, firstFrame, endFrame, contentKey } = task;
    const parts = kind === "stitch" ? await partsToStitch(change) : [];
    const partsOf = (kind: TaskRow["kind"]): rpc.Part[] => parts.filter((part) => part.kind === kind).map(partOf);
    return {
      attempt: { task: { jobId, kind, index }, number },
      outputJson: JSON.stringify(output),
      script: kind === "stitch" ? undefined : await this.script(change),
      firstFrame,
      endFrame,
      contentKey: contentKey ?? "",
      memoryMb,
      plan: plan === null ? undefined : planMessage(Plan.parse(plan)),
      chunks: partsOf("chunk"),
      sound: partsOf("sound")[0],
    };
  }

  private async script({ tx, job: { id } }: JobChange): Promise<rpc.Script> {
    const known = this.scripts.get(id);
    if (known) return known;
    const script = scriptMessage(await tx.job.findUniqueOrThrow({ where: { id } }));
    this.scripts.set(id, script);
    return script;
  }
}

export function ownerScopeOf(ownerId: string): string {
  return createHash("sha256").update(`indexes ${ownerId}`).digest("hex").slice(0, 32);
}

export function scriptMessage(job: Omit<JobRow, "sideFiles">): rpc.Script {
  return {
    text: job.script,
    path: job.scriptPath,
    assets: StoredAssets.parse(job.assets).map(([name, sha256]) => ({ name, sha256 })),
    optionsJson: JSON.stringify(job.scriptOptions),
    submittedAt: job.createdAt.toISOString(),
    ownerScope: ownerScopeOf(job.ownerId),
  };
}

function planMessage({ video, audio, plugins, ...rest }: Plan): rpc.Plan {
  return { ...rest, video, audio, plugins: plugins.map((plugin) => ({ ...plugin, filters: [] })), chunks: [] };
}

type PartRow = Pick<TaskRow, "kind" | "key" | "sha256" | "journal" | "firstFrame" | "endFrame"> & {
  bytes: number | null;
};

/** As one JSON value: Prisma takes many times as long over a film's rows, and nothing else runs meanwhile. */
async function partsToStitch({ tx, job }: JobChange): Promise<PartRow[]> {
  const [row] = await tx.$queryRaw<{ parts: string }[]>`
    SELECT json_agg(t ORDER BY "index")::text AS "parts" FROM (
      SELECT "kind", "index", "key", "sha256", "bytes", "journal", "firstFrame", "endFrame" FROM "Task" WHERE "jobId" = ${job.id}::uuid) t`;
  return JSON.parse(row?.parts ?? "[]");
}

function partOf({ key, sha256, bytes, journal, firstFrame, endFrame }: PartRow): rpc.Part {
  return {
    key: key ?? "",
    sha256: sha256 ?? "",
    bytes: Number(bytes),
    frames: endFrame - firstFrame,
    journalSha256: journal ?? undefined,
    files: [],
  };
}

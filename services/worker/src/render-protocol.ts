import { type JobOptions, Location, ProbeReport, ProfileReport } from "@framefarm/contracts";
import type { FoundPlugin, OutputFormat } from "@framefarm/core";
import { z } from "zod";

/** From the worker to its render process. */
export interface RenderRequest {
  /** A process serves one job, and keeps its graph. */
  readonly jobId: string;
  readonly script: {
    readonly text: string;
    readonly path: string;
    readonly options: JobOptions;
    readonly submittedAt: string;
  };
  /** Why frames depend on earlier ones, if the probe found that they do. */
  readonly history: string | undefined;
  /** As in the plan. */
  readonly findings: string | undefined;
  readonly assets: readonly { readonly name: string; readonly sha256: string }[];
  /** Each asset's path is its hash in this folder, whether it lies there or the worker serves it. */
  readonly inputFolder: string;
  readonly scratchFolder: string;
  readonly threads: number;
  readonly dataFolder: string | undefined;
  /** For the probe, all that are installed; after it, those that the script uses. */
  readonly plugins: readonly FoundPlugin[];
  readonly output: OutputFormat;
  /** What the result will be stored under. A probe has none. */
  readonly contentKey: string | undefined;
  /** The packet file to write. */
  readonly target: string;
  /** Where to put what the script writes to files, if it does. */
  readonly journal: string;
  readonly work:
    | { readonly kind: "probe" | "sound" }
    | { readonly kind: "chunk"; readonly first: number; readonly end: number };
}

const notes = z.array(z.string()).max(1000);

/** From the render process, which runs users' scripts and media: the worker checks all that it says. */
export const RenderMessage = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("started") }),
  z.object({ kind: z.literal("progress"), frames: z.int32().min(0) }),
  z.object({ kind: z.literal("done"), plan: ProbeReport.optional(), profile: ProfileReport.optional(), notes }),
  z.object({
    kind: z.literal("failed"),
    message: z.string(),
    permanent: z.boolean(),
    location: Location.optional(),
    notes,
  }),
]);
export type RenderMessage = z.infer<typeof RenderMessage>;

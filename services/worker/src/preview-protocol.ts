import { Location } from "@framefarm/contracts/jobs";
import { ClipDescription, type PreviewView } from "@framefarm/contracts/previews";
import { z } from "zod";
import type { RenderRequest } from "./render-protocol.ts";

/** What it takes to evaluate a script. */
export type ScriptRequest = Pick<
  RenderRequest,
  "script" | "findings" | "assets" | "inputFolder" | "scratchFolder" | "threads" | "dataFolder"
>;

/** From the worker to a process that serves one owner's previews. */
export interface PreviewWork extends ScriptRequest, Pick<RenderRequest, "history" | "plugins"> {
  readonly view: PreviewView;
}

/** What the process leaves in its scratch folder. */
export const PREVIEW_FILES = { verdict: "verdict", image: "image" } as const;

/** An error in the script is no failure of the process, which stays warm for the next try. */
export const PreviewVerdict = z.union([
  z.object({ clip: ClipDescription, frame: z.int32().min(0), notes: z.array(z.string()).max(100) }),
  z.object({ message: z.string(), location: Location.optional() }),
]);
export type PreviewVerdict = z.infer<typeof PreviewVerdict>;

import { z } from "zod";
import { Sha256 } from "./jobs.ts";

/** What a broken connection costs at most. A file that is no larger is best sent with one PUT. */
export const UPLOAD_PART_BYTES = 8 * 2 ** 20;

export const UploadRequest = z.strictObject({ bytes: z.int().min(1).describe("The size of the whole file.") });

/** A file that is being uploaded in parts. */
export const Upload = z.object({
  sha256: Sha256,
  bytes: z.int(),
  partBytes: z.int().min(1).describe("The size of every part but the last."),
  missing: z.array(z.int()).describe("The parts that are still to be sent, counted from 0."),
});
export type Upload = z.infer<typeof Upload>;

export const UploadResult = z.object({
  state: z.enum(["joining", "done"]).describe("While it is joining, repeat the request."),
  sha256: Sha256,
  bytes: z.int(),
});
export type UploadResult = z.infer<typeof UploadResult>;

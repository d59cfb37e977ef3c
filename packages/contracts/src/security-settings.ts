import { z } from "zod";
import { commaList } from "./comma-list.ts";

const count = z.coerce.number().int().min(1).max(2_147_483_647);
const amount = z.coerce.number().positive();
const network = z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()], "must be IP addresses or ranges, as 10.0.0.0/8");

/** What the API refuses. docs/security.md explains them. */
export const LimitSettings = z.object({
  FRAMEFARM_MAX_BODY_MB: amount
    .max(256)
    .default(48)
    .describe("The largest request for a job, with its list of assets."),
  FRAMEFARM_MAX_SCRIPT_KB: amount.max(4096).default(4096).describe("The largest submitted script; at most 4096."),
  FRAMEFARM_MAX_UPLOAD_GB: amount.max(1_000_000).default(500).describe("The largest asset."),
  FRAMEFARM_MAX_FRAMES: count.default(10_000_000).describe("The most frames of a job."),
  FRAMEFARM_MAX_JOBS: count.default(1000).describe("The most unfinished jobs of a token."),
  FRAMEFARM_MAX_RATE: count.default(2000).describe("The most requests a second with one token, at each API replica."),
  FRAMEFARM_MAX_AUTH_FAILURES: count.default(60).describe("The most wrong tokens a minute from one address."),
  FRAMEFARM_MAX_STREAMS: count.default(100).describe("The most open event streams of a token, at each API replica."),
  FRAMEFARM_MAX_WARNINGS: count.default(100).describe("The most warnings that a script adds to its job's log."),
  FRAMEFARM_MAX_LOG_LINES: count.default(1000).describe("The most lines of a job's log; the oldest go first."),
  FRAMEFARM_BODY_SECONDS: amount
    .max(86_400)
    .default(60)
    .describe("How long a request's body may stall, or arrive at less than 1 kB a second."),
  FRAMEFARM_PREVIEW_SECONDS: amount
    .max(3600)
    .default(60)
    .describe("How long a preview, the evaluation of a check or a job's frame may take."),
  FRAMEFARM_CHECK_SECONDS: amount
    .max(86_400)
    .default(20)
    .describe("How long the check of a submitted script may take."),
});
export type LimitSettings = z.infer<typeof LimitSettings>;

export const ListenerSettings = z.object({
  FRAMEFARM_TLS_CERT: z.string().optional().describe("A PEM file with the API's certificate chain. It turns TLS on."),
  FRAMEFARM_TLS_KEY: z.string().optional().describe("A PEM file with that certificate's private key."),
  FRAMEFARM_REST_TLS: z
    .enum(["0", "1"])
    .default("1")
    .describe("`0` uses the certificate for gRPC alone, as when a proxy ends TLS for REST."),
  FRAMEFARM_TRUSTED_PROXIES: commaList(network)
    .optional()
    .describe("Addresses or ranges, with commas between them, whose `X-Forwarded-For` is believed."),
});

export const TrustSettings = z.object({
  FRAMEFARM_TLS_CA: z
    .string()
    .optional()
    .describe(
      "Turns TLS on: `system`, or a PEM file with the authority of the API's certificate. `submit` reads it too.",
    ),
  FRAMEFARM_TLS_NAME: z
    .string()
    .optional()
    .describe("The name in the API's certificate, if it is reached by another. `submit` reads it too."),
});

import { z } from "zod";
import { commaList } from "./comma-list.ts";
import { Tag } from "./jobs.ts";
import type { QueueBackend } from "./queues.ts";
import { LimitSettings, ListenerSettings, TrustSettings } from "./security-settings.ts";
import { WebhookPrefixes } from "./webhooks.ts";

export const DEFAULT_PORT = 7878;
/** Within the 30 s that Kubernetes allows by default. */
export const DEFAULT_GRACE_SECONDS = 25;
/** Node and the engine take about half of it before any script is loaded. */
export const LEAST_MEMORY_MB = 256;
const DEFAULT_CONTROL_PORT = 7879;

const port = z.coerce.number().int().min(1).max(65_535);
const secret = z.string().regex(/^[!-~]+$/, "must be printable ASCII without spaces");
const url = (protocol: RegExp) => z.url({ protocol });
const megabytes = z.coerce.number().int().min(LEAST_MEMORY_MB).max(100_000_000);
const seconds = z.coerce.number().positive().max(2_000_000);

const shared = {
  DATABASE_URL: url(/^postgres(ql)?$/)
    .optional()
    .describe("PostgreSQL. Agents need it only if there is no `REDIS_URL`."),
  REDIS_URL: url(/^rediss?$/)
    .optional()
    .describe("Redis for the queues. Without it they are kept in PostgreSQL."),
  STORAGE_URL: z
    .string()
    .refine((text) => !/^s3:\/\/[^?]*(:.*@|\?)/.test(text), "must hold no credentials; use the AWS_ variables")
    .describe("A folder, or `s3://BUCKET/PREFIX` with the usual `AWS_` variables."),
  FRAMEFARM_TOKEN: secret.optional().describe("The admin token. Agents use it if there is no worker token."),
  FRAMEFARM_WORKER_TOKEN: secret.optional().describe("A token that is good only for the control plane."),
  FRAMEFARM_HOST: z.string().default("127.0.0.1").describe("The address that the service listens on."),
  FRAMEFARM_METRICS_PORT: port
    .optional()
    .describe(
      "A port for [probes and metrics](monitoring.md), without a token. `up` counts on from it for each service.",
    ),
  LOG_LEVEL: z
    .enum(["debug", "info", "warn", "error"])
    .default("info")
    .describe("Logs are JSON lines on standard error."),
};

export const ApiSettings = z.object({
  ...shared,
  DATABASE_URL: shared.DATABASE_URL.unwrap().describe(
    "PostgreSQL. The API brings its tables up to date when it starts.",
  ),
  FRAMEFARM_TOKEN: secret.describe("The admin token."),
  FRAMEFARM_VIEWER_TOKEN: secret
    .optional()
    .describe("A viewer's token, as for an [autoscaler](deployment.md#autoscaling)."),
  FRAMEFARM_PORT: port.default(DEFAULT_PORT).describe("The port for REST and the dashboard."),
  FRAMEFARM_CONTROL_PORT: port.default(DEFAULT_CONTROL_PORT).describe("The port for gRPC."),
  ...ListenerSettings.shape,
  ...LimitSettings.shape,
  FRAMEFARM_KEEP_DAYS: z.coerce
    .number()
    .positive()
    .max(36_500)
    .default(30)
    .describe("How long assets, indexes and chunks stay in storage when no job uses them."),
  FRAMEFARM_KEEP_GB: z.coerce
    .number()
    .min(0)
    .default(200)
    .describe(
      "The most that is kept of assets and chunks that no unfinished job uses. The least recently used go first.",
    ),
  FRAMEFARM_EXPIRY_SECONDS: seconds.default(600).describe("How often storage is checked against those two limits."),
  FRAMEFARM_WEBHOOK_URLS: WebhookPrefixes.optional().describe(
    "The origins or URL prefixes that [webhooks](api.md#webhooks) may go to, with commas between them. Without any, webhooks are off.",
  ),
  FRAMEFARM_WAIT_SECONDS: seconds
    .default(86_400)
    .describe("A job fails if for this long no agent is alive that could take it."),
  FRAMEFARM_REPLAN_SECONDS: seconds
    .default(60)
    .describe("A job is planned again if for this long only workers of another build or plugin version are alive."),
});
export type ApiSettings = z.infer<typeof ApiSettings>;

export const AgentSettings = z.object({
  ...shared,
  FRAMEFARM_CONTROL: z
    .string()
    .regex(/^ *[^\s,]+ *(, *[^\s,]+ *)*$/, "must be HOST:PORT, or several with commas between them")
    .default(`127.0.0.1:${DEFAULT_CONTROL_PORT}`)
    .describe(
      "The API's gRPC port, as HOST:PORT. For [replicas](scale.md#replicas), several with commas between them.",
    ),
  ...TrustSettings.shape,
  FRAMEFARM_WORK_DIR: z
    .string()
    .optional()
    .describe("Where agents keep downloads and unfinished files; by default the temporary folder."),
  FRAMEFARM_CACHE_GB: z.coerce
    .number()
    .min(1)
    .max(1_000_000)
    .default(10)
    .describe("The most that a worker keeps on disk of assets from S3; at least 1."),
  FRAMEFARM_THREADS: z.coerce
    .number()
    .int()
    .min(1)
    .max(1024)
    .optional()
    .describe("A worker's threads; by default its CPU quota."),
  FRAMEFARM_MEMORY_MB: megabytes
    .optional()
    .describe(
      "The most memory that a worker gives a render process; by default its cgroup's or machine's, less a reserve. `up` divides it among its workers.",
    ),
  FRAMEFARM_RENDER_MEMORY_MB: megabytes
    .optional()
    .describe("What a render process gets until its job is found to need more; by default half of the most."),
  FRAMEFARM_SANDBOX: z
    .enum(["auto", "require", "off"])
    .default("auto")
    .describe(
      "Whether the kernel [confines render processes](sandbox.md): `auto` warns if it cannot, `require` refuses to start, `off` does not try.",
    ),
  FRAMEFARM_IO: z
    .enum(["auto", "uring", "threads"])
    .default("auto")
    .describe(
      "How files are read and written: `auto`, `uring` or `threads`. See [performance](performance.md#file-io).",
    ),
  FRAMEFARM_IO_DIRECT: z
    .enum(["0", "1"])
    .default("0")
    .describe("`1` bypasses the page cache, where the file system can."),
  FRAMEFARM_PLUGINS: z
    .string()
    .optional()
    .describe("The folder in which [plugins](filter-sdk.md) are installed. `info`, `render` and `submit` read it too."),
  FRAMEFARM_DATA_DIR: z
    .string()
    .optional()
    .describe("A folder with `nnedi3_weights.bin`. `info`, `render` and `submit` read it too."),
  FRAMEFARM_TAGS: commaList(Tag)
    .optional()
    .describe("A worker's tags, with commas between them. A job may ask for some."),
  FRAMEFARM_GRACE_SECONDS: z.coerce
    .number()
    .min(0)
    .max(2_000_000)
    .default(DEFAULT_GRACE_SECONDS)
    .describe("How long an agent may take to finish its task after SIGTERM, before it hands it back."),
  FRAMEFARM_LOCK_SECONDS: seconds.default(30).describe("How long a silent agent keeps its task."),
  FRAMEFARM_OUTAGE_SECONDS: seconds
    .default(600)
    .describe("How long an agent waits for storage that is away, before its attempt fails."),
  FRAMEFARM_STALL_SECONDS: seconds
    .default(1800)
    .describe("How long a task may go without finishing a frame or moving a byte to or from storage."),
});
export type AgentSettings = z.infer<typeof AgentSettings>;

export type Environment = Readonly<Record<string, string | undefined>>;

export class SettingsError extends Error {
  override readonly name = "SettingsError";
}

/** An empty variable counts as unset. Errors never repeat a value, which may be a secret. */
export function readSettings<Settings>(schema: z.ZodType<Settings>, environment: Environment): Settings {
  const given = Object.fromEntries(Object.entries(environment).filter(([, value]) => value));
  const result = schema.safeParse(given);
  if (result.success) return result.data;
  const faults = result.error.issues.map(({ path, message }) => {
    const name = String(path[0]);
    return name in given ? `${name}: ${message}` : `${name} is not set`;
  });
  throw new SettingsError([...new Set(faults)].join("; "));
}

export function queueBackend({
  REDIS_URL,
  DATABASE_URL,
}: Pick<AgentSettings, "REDIS_URL" | "DATABASE_URL">): QueueBackend {
  if (REDIS_URL) return { redis: REDIS_URL };
  if (DATABASE_URL) return { postgres: DATABASE_URL };
  throw new SettingsError("neither REDIS_URL nor DATABASE_URL is set");
}

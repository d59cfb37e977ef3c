export * from "./at-most.ts";
export * from "./certificates.ts";
export * from "./feeds.ts";
export * as rpc from "./generated/framefarm/v1/control_plane.ts";
export * from "./jobs.ts";
export * from "./previews.ts";
export * from "./profile.ts";
export * from "./queues.ts";
export * from "./secrets.ts";
export * from "./security-settings.ts";
export * from "./service.ts";
export * from "./settings.ts";
export * from "./storage-keys.ts";
export * from "./unknown-settings.ts";
export * from "./uploads.ts";
export * from "./webhooks.ts";

/** The largest gRPC message: a stitch of many chunks, or a job with many assets. */
export const MESSAGE_BYTES = 128 * 2 ** 20;

export type { PreviewDuty, Shown } from "./preview-link.ts";
export * from "./start.ts";
export * from "./task.ts";

export * from "./start.ts";
export * from "./task.ts";

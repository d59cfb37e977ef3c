export * from "./agent.ts";
export * from "./task.ts";

export * from "./addon.ts";
export * from "./kernels.ts";
export * from "./text.ts";

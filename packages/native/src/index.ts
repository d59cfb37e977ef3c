export * from "./addon.ts";
export * from "./kernels.ts";

export * from "./addon.ts";
export * from "./io/io-mode.ts";
export * from "./kernel-params/color.ts";
export * from "./kernel-params/scopes.ts";
export * from "./kernel-params/evaluate.ts";
export * from "./kernels.ts";
export * from "./sound.ts";
export * from "./text.ts";

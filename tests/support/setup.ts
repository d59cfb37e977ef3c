import { rmSync } from "node:fs";
import fc from "fast-check";
import { afterAll } from "vitest";
import { HOME } from "./folders.ts";

fc.configureGlobal({ seed: 20_261_220 });

// The sanitizers are for this process, not for the ffmpeg that it starts.
Reflect.deleteProperty(process.env, "LD_PRELOAD");

afterAll(() => rmSync(HOME, { recursive: true, force: true }));

import { rmSync } from "node:fs";
import fc from "fast-check";
import { afterAll } from "vitest";
import { HOME } from "./folders.ts";

fc.configureGlobal({ seed: 20_261_220 });

afterAll(() => rmSync(HOME, { recursive: true, force: true }));

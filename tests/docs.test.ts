import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { referencePages } from "../scripts/reference.js";
import { ROOT } from "./support/command.ts";

// The formatter pads tables.
const unpadded = (text) => text.replace(/ *\| */g, "|").replace(/-{3,}/g, "---");

test.each(Object.entries(referencePages()))("%s is what `npm run docs` writes", (path, text) => {
  expect(unpadded(readFileSync(join(ROOT, path), "utf8"))).toBe(unpadded(text));
});

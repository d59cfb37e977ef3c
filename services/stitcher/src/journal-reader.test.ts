import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../../tests/support/folders.ts";
import { readJournal } from "./journal-reader.ts";

const path = join(folderWith(), "journal");
const line = (more) =>
  Buffer.from(
    `${JSON.stringify({ channel: "0", index: 0, path: "a", replace: true, atEnd: false, text: "", ...more })}\n`,
  );

async function contents(journal) {
  writeFileSync(path, journal);
  const all = [];
  for await (const { text, bytes } of readJournal(path)) all.push(bytes?.toString() ?? text);
  return all;
}

test.each([1, 2 ** 20 - 120, 2 ** 20 - 93, 2 ** 20 - 92, 2 ** 20 - 91, 3 * 2 ** 20])(
  "%i bytes, and the text around them, are read across blocks",
  async (byteCount) => {
    const journal = Buffer.concat([line({ byteCount }), Buffer.alloc(byteCount, "\n"), line({ text: "é\n" })]);
    const [bytes, ...rest] = await contents(journal);
    expect(bytes === "\n".repeat(byteCount)).toBe(true);
    expect(rest).toEqual(["é\n"]);
  },
);

test("a journal that ends too early is an error", async () => {
  await expect(contents(line({ byteCount: 5 }))).rejects.toThrow("cut short");
});

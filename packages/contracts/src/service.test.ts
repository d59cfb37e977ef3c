import fc from "fast-check";
import { expect, test } from "vitest";
import { createLogger } from "./service.ts";

function lineOf(...entry) {
  let line = "";
  createLogger("test", "info", {
    write: (text) => {
      line += text;
    },
  }).info(...entry);
  return line;
}

test("any text is one line of JSON without control characters, and reads back as it was", () => {
  const unit = fc.oneof(
    fc.constantFrom(...'\n\r"\\\u001b\u007f\u009b\u2028\u202e'),
    fc.string({ unit: "binary", maxLength: 1 }),
  );
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      const line = lineOf({ text }, text);
      expect(line).toMatch(/^[^\p{Cc}\p{Zl}\p{Bidi_Control}]*\n$/u);
      expect(JSON.parse(line)).toMatchObject({ text, msg: text });
    }),
  );
});

test.each([
  ["postgres://farm:hunter2@db/farm", "postgres://***@db/farm"],
  ["redis://:hun@ter2@queue:6379", "redis://***@queue:6379"],
  ["postgres://db/farm?sslpassword=hunter2&sslmode=require", "postgres://db/farm?sslpassword=***&sslmode=require"],
  ["https://store/a@b?X-Amz-Signature=hunter2", "https://store/a@b?X-Amz-Signature=***"],
])("%s is masked", (url, masked) => {
  const line = lineOf({ err: new Error(`cannot reach "${url}"`) });
  expect(line).not.toContain("ter2");
  expect(JSON.parse(line).err.message).toBe(`cannot reach "${masked}"`);
});

test("the login that Redis refused is not logged with its error", () => {
  const err = Object.assign(new Error("WRONGPASS"), { command: { name: "auth", args: ["hunter2"] } });
  expect(lineOf({ err })).not.toContain("hunter2");
});

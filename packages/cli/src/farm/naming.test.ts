import { expect, test } from "vitest";
import { UsageError } from "../exit.ts";
import { byPrefix } from "./naming.ts";

const jobs = [{ id: "ab12" }, { id: "ab34" }];
const find = (prefix, among = jobs) => byPrefix(among, prefix, "job", "jobs");

test("a prefix must fit exactly one id", () => {
  expect(find("AB3")).toBe(jobs[1]);
  expect(() => find("ab")).toThrow(UsageError);
  expect(() => find("ab")).toThrow(/ab12\n.*ab34/);
  expect(() => find("b")).toThrow("there is no job");
});

test("an empty prefix does not name the only job", () => {
  expect(() => find("", jobs.slice(1))).toThrow(UsageError);
});

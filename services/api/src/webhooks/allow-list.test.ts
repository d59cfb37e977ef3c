import { ApiSettings, readSettings } from "@framefarm/contracts";
import fc from "fast-check";
import { expect, test } from "vitest";
import { AllowList } from "./allow-list.ts";

const REQUIRED = { DATABASE_URL: "postgres://db.test/x", STORAGE_URL: "/x", FRAMEFARM_TOKEN: "t".repeat(40) };
const listOf = (setting) =>
  new AllowList(readSettings(ApiSettings, { ...REQUIRED, FRAMEFARM_WEBHOOK_URLS: setting }).FRAMEFARM_WEBHOOK_URLS);
const list = listOf("https://ci.test, http://hooks.test:8080/farm,https://chat.test/in/,");
const allows = (url) => list.objection(new URL(url)) === undefined;

test.each([
  "https://ci.test",
  "https://CI.test:443/any%2Fpath;x?key=1",
  "https://user:password@ci.test/",
  "http://hooks.test:8080/farm",
  "http://hooks.test:8080/farm/a/b?next=%2F..",
  "http://hooks.test:8080/other/../farm/a",
  "https://chat.test/in/",
])("%s is allowed", (url) => expect(allows(url)).toBe(true));

test.each([
  "http://ci.test/",
  "https://ci.test:444/",
  "https://ci.test./",
  "https://ci.test.other.test/",
  "https://sub.ci.test/",
  "https://notci.test/",
  "https://ci.test@other.test/",
  "https://ci.test:443@other.test/",
  "https://other.test\\@ci.test/",
  "https://other.test/#@ci.test/",
  "blob:https://ci.test/x",
  "http://hooks.test/farm",
  "http://hooks.test:8080/farmer",
  "http://hooks.test:8080/Farm",
  "http://hooks.test:8080//farm",
  "http://hooks.test:8080/?/farm",
  "http://hooks.test:8080/farm/../admin",
  "http://hooks.test:8080/farm/%2e%2E/admin",
  "http://hooks.test:8080/farm/..\\admin",
  "http://hooks.test:8080/farm/..%2fadmin",
  "http://hooks.test:8080/farm/%252e%252e/admin",
  "http://hooks.test:8080/farm/..;/admin",
  "https://chat.test/in",
])("%s is refused", (url) => expect(allows(url)).toBe(false));

test("whatever is allowed stays under its prefix, even for a server that decodes a path before it resolves it", () => {
  const piece = fc.constantFrom("/", "/", "..", ".", "%2e", "%2f", "%5c", "%25", "\\", ";", "a", "\t", "?", "#", "@");
  const url = fc.array(piece, { maxLength: 8 }).map((pieces) => `http://hooks.test:8080/farm${pieces.join("")}`);
  const staysUnder = (text) => {
    const { origin, pathname } = new URL(text);
    const decoded = decodeURIComponent(pathname).replace(/;[^/]*/g, "");
    expect(new URL(origin + decoded).href).toMatch(/^http:\/\/hooks\.test:8080\/farm(\/|$)/);
  };
  fc.assert(fc.property(url.filter(allows), staysUnder), { numRuns: 1000 });
});

test.each([undefined, "", " , "])("the setting %j turns webhooks off", (setting) => {
  expect(listOf(setting).objection(new URL("https://ci.test"))).toContain("webhooks are off");
});

test.each(["ci.test", "*", "https://*.ci.test", "ftp://ci.test", "https://me@ci.test", "https://ci.test/?a"])(
  "the setting %s stops the start",
  (setting) => expect(() => listOf(setting)).toThrow("FRAMEFARM_WEBHOOK_URLS: must be http or https URLs"),
);

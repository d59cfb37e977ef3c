import axe from "axe-core";
import { chromium } from "playwright-core";
import { expect, onTestFinished } from "vitest";

/** Chromium logs each failed request as an error, also those that the page expects and reports. */
const FAILED_REQUEST = /^Failed to load resource/;

/** One for each test file; close it in `afterAll`. */
export function startBrowser() {
  return chromium.launch({
    executablePath: "/usr/bin/chromium",
    args: ["--disable-gpu", "--renderer-process-limit=1"],
  });
}

/**
 * A page with storage of its own, at `path` on the farm and signed in if there is a token. The test fails if the page
 * logs an error, throws, breaks its content security policy, asks another origin or puts the token in an address.
 */
export async function openPage(browser, url, { token, path = "/", ...options } = {}) {
  const context = await browser.newContext({
    baseURL: url,
    viewport: { width: 1360, height: 900 },
    reducedMotion: "reduce",
    ...options,
  });
  context.setDefaultTimeout(45_000);
  const faults = [];
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  context.on("console", (message) => {
    if (message.type() === "error" && !FAILED_REQUEST.test(message.text())) faults.push(message.text());
  });
  context.on("weberror", (thrown) => faults.push(thrown.error().stack));
  context.on("request", (request) => {
    const { origin, protocol, pathname, search } = new URL(request.url());
    if (protocol !== "data:" && origin !== new URL(url).origin) faults.push(`a request to ${origin}`);
    if (token && (pathname + search).includes(token)) faults.push("the token in an address");
  });
  await context.addInitScript(() =>
    addEventListener("securitypolicyviolation", ({ violatedDirective, blockedURI, sourceFile }) =>
      console.error(`${violatedDirective} blocked ${blockedURI} in ${sourceFile}`),
    ),
  );
  const page = await context.newPage();
  await page.goto(token ? `${path}#token=${token}` : path);
  return page;
}

/** What axe finds serious or critical on the page as it is, a line for each element. */
export async function accessibilityFaults(page) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"], preload: false }));
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
}

import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { accessibilityFaults, openPage, startBrowser } from "../support/browser.ts";
import { simulatedJob, startSimulatedFarm } from "../support/simulated.ts";

const HOSTILE = `<img src=x onerror="console.error('ran')"></b> & "more"`;
const PHONE = { width: 375, height: 700 };

let farm;
let browser;
beforeAll(async () => {
  [farm, browser] = await Promise.all([startSimulatedFarm(), startBrowser()]);
});
afterEach(() => farm.clear());
afterAll(() => Promise.all([browser?.close(), farm?.stop()]));

const open = (options) => openPage(browser, farm.url, { token: farm.env.FRAMEFARM_TOKEN, ...options });
const button = (scope, name) => scope.getByRole("button", { name, exact: true });
const shown = (scope, text) => scope.getByText(text, { exact: true }).filter({ visible: true }).first().waitFor();
const pageWidth = (page) => page.evaluate(() => document.documentElement.scrollWidth);
const goTo = (page, name) => page.getByRole("navigation").getByRole("link", { name }).click();

async function scanBothThemes(page) {
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`html[data-mantine-color-scheme=${colorScheme}]`).waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
  }
}

test("a job is followed to its download, through a restart of the API, with its name and script as text", async () => {
  const [worker] = await Promise.all([farm.steppedWorker(), farm.stitcher()]);
  const page = await open();
  await shown(page, "No jobs yet");
  expect(page.url()).toBe(`${farm.url}/`);

  const request = simulatedJob(2, { name: HOSTILE });
  await farm.post({ ...request, script: `${request.script} # <script>console.error("ran")</script>` });
  await shown(page, "Rendering");
  await scanBothThemes(page);
  await page.getByRole("link", { name: HOSTILE }).click();
  await page.getByRole("heading", { name: HOSTILE }).waitFor();
  await shown(page, '0 # <script>console.error("ran")</script>');
  await worker.step();
  await shown(page, "1 rendered");
  await page.getByRole("application", { name: "The chunks along the film" }).press("Home");
  await page.getByText(/^Chunk 0: \w+ · frames 0 to 9, at 0:00/).waitFor();

  await page.setViewportSize(PHONE);
  await expect.poll(() => pageWidth(page), { timeout: 30_000 }).toBe(PHONE.width);

  await farm.restartApi("SIGKILL", () => shown(page, "Reconnecting"));
  await page.getByText("Reconnecting").waitFor({ state: "detached" });
  await worker.step();
  await shown(page, "2 rendered");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Download" }).click(),
  ]);
  const bytes = Buffer.concat(await (await download.createReadStream()).toArray());
  expect(bytes).toEqual(await farm.output(page.url().split("/").at(-1)));
  await scanBothThemes(page);

  await goTo(page, "Workers");
  await button(page, `Drain ${worker.id}`).click();
  await button(page.getByRole("dialog"), "Drain").click();
  await shown(page, "Drained");
  await scanBothThemes(page);
}, 180_000);

test("on a phone, jobs are searched, paged, filtered and, after a question, cancelled", async () => {
  const jobs = [];
  for (let i = 0; i < 26; i++) jobs.push(await farm.post(simulatedJob(1, { name: `reel ${i}.` })));
  const page = await open({ viewport: PHONE });
  const names = () => page.getByRole("table").getByRole("link").allTextContents();
  const listed = (expected) => expect.poll(names, { timeout: 30_000 }).toEqual(expected);
  await page.getByLabel("Search jobs").fill("REEL");
  await shown(page, "25 a page, of 26");
  await button(page, "Older").click();
  await listed(["reel 0."]);
  await button(page, "Newer").click();
  await listed(
    jobs
      .map(({ name }) => name)
      .slice(1)
      .reverse(),
  );
  expect(await pageWidth(page)).toBe(PHONE.width);
  await page.getByLabel("Search jobs").fill("reel 7");
  await listed(["reel 7."]);

  await button(page, "Actions for reel 7.").click();
  await page.getByRole("menuitem", { name: "Cancel job" }).click();
  await page.getByRole("dialog").waitFor();
  expect((await farm.json("GET", `/v1/jobs/${jobs[7].id}`)).state).toBe("planning");
  await button(page.getByRole("dialog"), "Cancel job").click();
  await button(page, "Cancelled 1").waitFor();
  await button(page, "Active 0").click();
  await shown(page, "No job matches");
});

test("a token is made, signs in with its role's rights, and is signed out when revoked", async () => {
  const { id } = await farm.post(simulatedJob(1));
  const admin = await open({ path: "/tokens" });
  await admin.getByLabel("Name").fill(HOSTILE);
  await admin.getByLabel("Role").selectOption("viewer");
  await button(admin, "Make token").click();
  const token = await admin.getByRole("alert").locator("code").textContent();
  await scanBothThemes(admin);

  const viewer = await open({ token: undefined, path: `/jobs/${id}` });
  await viewer.getByLabel("Token", { exact: true }).fill(token);
  expect(await accessibilityFaults(viewer)).toEqual([]);
  await viewer.keyboard.press("Enter");
  await shown(viewer, "Planning");
  expect(await viewer.getByRole("navigation").getByRole("link").allTextContents()).toEqual(["Jobs", "Workers"]);
  expect(await viewer.getByRole("main").getByRole("button").count()).toBe(0);

  await button(admin, `Revoke ${HOSTILE}`).click();
  await button(admin.getByRole("dialog"), "Revoke token").click();
  await shown(viewer, "This token is not valid. It may have been revoked.");
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { EXAMPLES } from "../../services/dashboard/src/studio/job/examples.ts";
import { accessibilityFaults, openPage, startBrowser } from "../support/browser.ts";
import { sha256, startEmbeddedFarm } from "../support/farms.ts";
import { decodedFrames, ffmpeg, probe } from "../support/ffmpeg.ts";
import { folderWith } from "../support/folders.ts";

const PATIENT = { timeout: 45_000 };
/** The clip is grey, with luma 60 + 2n in frame n. A preview stretches 16 to 235 over 0 to 255, to within 1. */
const lumaOf = (frame) => 60 + 2 * frame;
const shown = (luma) => Math.round(((luma - 16) * 255) / 219);

let farm;
let browser;
let token;
const folder = folderWith();

beforeAll(async () => {
  [farm, browser] = await Promise.all([startEmbeddedFarm(1), startBrowser()]);
  token = (await farm.json("POST", "/v1/tokens", { body: { name: "grader", role: "submitter" } })).token;
  ffmpeg(
    folder,
    "-f lavfi -i color=s=64x48:r=24:d=1,format=yuv420p,geq=60+2*N:128:128 -f lavfi -i sine=d=1 -c:v ffv1 -c:a flac clip.mkv",
  );
});
afterAll(() => Promise.all([browser?.close(), farm?.stop()]));

function partsOf(page) {
  const editor = page.getByRole("textbox", { name: "Script" });
  const canvas = page.getByRole("img", { name: "The frame" });
  const greyAt = (share) =>
    canvas.evaluate((one, x) => one.getContext("2d").getImageData(one.width * x, one.height / 2, 1, 1).data[1], share);
  return {
    editor,
    greyAt,
    canvas,
    button: (name) => page.getByRole("button", { name, exact: true }),
    script: async () => (await editor.locator(".cm-line").allTextContents()).join("\n"),
    expectLuma: (luma, share = 0.5) =>
      expect.poll(async () => Math.abs((await greyAt(share)) - shown(luma)), PATIENT).toBeLessThanOrEqual(1),
  };
}

test("from signing in to the downloaded result, and on to a clone", async () => {
  const page = await openPage(browser, farm.url, { path: "/new", viewport: { width: 1100, height: 800 } });
  const { editor, canvas, button, script, greyAt, expectLuma } = partsOf(page);
  const uploads = [];
  page.on("request", (request) => request.method() === "PUT" && uploads.push(request.url()));
  await page.getByLabel("Token").fill(token);
  await button("Sign in").click();

  // A dropped script opens, and the file that it lacks is asked for.
  const source = 'FFmpegSource2("clip.mkv", atrack=-1)';
  await editor.evaluate((target, text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "graded.avs"));
    target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, `${source}\r\nColorYVU() # lift`);
  await button("Choose clip.mkv").waitFor();
  const picker = page.locator("input[type=file][multiple]");
  await picker.setInputFiles(join(folder, "clip.mkv"));
  await button("Insert clip.mkv").waitFor();

  const problem = page.getByRole("list", { name: "Problems" }).getByRole("button", { name: /Line 2.*ColorYVU/ });
  await problem.click();
  await page.getByText("1 error", { exact: true }).waitFor();
  expect(await editor.locator(".cm-lintRange-error").textContent()).toBe("ColorYVU");
  expect(await button("Submit job").isDisabled()).toBe(true);
  for (const _ of "ColorYVU") await page.keyboard.press("Delete");
  await page.keyboard.type("ColorYU");
  await page.getByRole("option", { name: /^ColorYUV/ }).click();
  await page.getByText("No errors").waitFor();
  await expectLuma(lumaOf(0));

  const slider = page.getByRole("slider", { name: "off_y" });
  for (let i = 0; i < 3; i++) await slider.press("ArrowRight");
  expect(await script()).toBe(`${source}\nColorYUV(off_y=3) # lift`);
  await expectLuma(lumaOf(0) + 3);
  await editor.press("Control+z");
  expect(await script()).toBe(`${source}\nColorYUV() # lift`);
  await slider.press("End");
  await expectLuma(235);
  await button("Reset off_y").click();
  expect(await script()).toBe(`${source}\nColorYUV() # lift`);
  await page.getByLabel("Value of off_y").fill("40");

  await page.getByRole("slider", { name: "Frame", exact: true }).press("Shift+ArrowRight");
  await expectLuma(lumaOf(10) + 40);
  await canvas.press("End");
  await expectLuma(lumaOf(23) + 40);
  await page.getByText("Wipe", { exact: true }).click();
  await expectLuma(lumaOf(23), 0.4);
  await expectLuma(lumaOf(23) + 40, 0.6);
  await canvas.press("+");
  const grey = await greyAt(0.5);
  expect(await page.getByRole("note", { name: "Pixel" }).textContent()).toMatch(
    new RegExp(`^3[12], 2[34] · R ${grey} G ${grey} B ${grey}$`),
  );

  await button("Archive").click();
  await page.getByLabel("Chunk frames").fill("8");
  expect(await accessibilityFaults(page)).toEqual([]);
  await button("Use the dark theme").click();
  await page.reload();
  await expectLuma(lumaOf(0) + 40);

  // The picture stays while the script is broken.
  await editor.press("Control+End");
  await page.keyboard.insertText("\nTweak(hue=2 * nothing)");
  await page.getByText("This is the last good picture").waitFor();
  await page.getByText("An expression, left alone").waitFor();
  await page.getByText("1 error", { exact: true }).waitFor();
  await expectLuma(lumaOf(0) + 40);
  expect(await accessibilityFaults(page)).toEqual([]);
  await editor.press("Control+z");

  await picker.setInputFiles(join(folder, "clip.mkv"));
  await button("Submit job").click();
  await page.waitForURL(/\/jobs\//);
  const id = page.url().split("/").at(-1);
  expect(uploads).toEqual([`${farm.url}/v1/assets/${sha256(readFileSync(join(folder, "clip.mkv")))}`]);
  await page
    .getByRole("region", { name: "Chunks" })
    .getByText(/3\s*rendered|rendered\s*3/i)
    .first()
    .waitFor();
  const [download] = await Promise.all([page.waitForEvent("download"), page.locator("a[download]").first().click()]);
  expect(download.suggestedFilename()).toBe("graded.mkv");
  await download.saveAs(join(folder, "graded.mkv"));
  expect(probe(folder, "graded.mkv")).toMatchObject({
    video: { codec_name: "ffv1", width: 64, height: 48, nb_read_frames: "24" },
    audio: { codec_name: "flac" },
  });
  const frames = decodedFrames(folder, "graded.mkv");
  for (let frame = 0; frame < 24; frame++) expect(frames[frame * 64 * 48 * 1.5]).toBe(lumaOf(frame) + 40);

  await page.goto(`/new?from=${id}`);
  await page.waitForURL(/\/new$/);
  await button("Insert clip.mkv").waitFor();
  expect(await script()).toBe(`${source}\nColorYUV(off_y=40) # lift`);
  expect(await button("Archive").getAttribute("aria-pressed")).toBe("true");
  await expectLuma(lumaOf(0) + 40);
}, 240_000);

test("the examples need no file", async () => {
  for (const { script } of EXAMPLES) {
    const result = await farm.json("POST", "/v1/checks", { body: { script } });
    expect(result).toMatchObject({ errors: [], warnings: [], missingFiles: [], clip: { video: { width: 1280 } } });
  }
});

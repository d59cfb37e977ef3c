import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findPlugins, loadPlugins, PIXEL_FORMATS } from "@framefarm/core";
import { FILTERS } from "@framefarm/filters";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { framefarm, launch, ROOT } from "./support/command.ts";
import { folderWith } from "./support/folders.ts";
import { clipOf, noiseClip, withScript } from "./support/scripts.ts";

const page = readFileSync(join(ROOT, "docs/filter-sdk.md"), "utf8");
const tutorial = page.split(/^## /m).find((section) => section.startsWith("Tutorial"));
/** A block is a file if its name stands before it, and otherwise holds commands. */
const blocks = [...tutorial.matchAll(/^(?:`(\S+)`:\n\n)?```(\w+)\n(.*?)^```$/gms)];
const files = Object.fromEntries(blocks.filter(([, name]) => name).map(([, name, , text]) => [name, text]));
const commands = blocks.filter(([, name]) => !name);

const NAMES = ["InvertNeg", "InvertNegNative"];
const folder = folderWith(files);
const plugins = join(folder, "plugins");
let filters;

beforeAll(async () => {
  expect(new Set(commands.map(([, , language]) => language))).toEqual(new Set(["sh"]));
  const offline = { npm_config_offline: "true", npm_config_audit: "false", npm_config_update_notifier: "false" };
  const script = commands.map(([, , , text]) => text).join("");
  const run = await launch("bash", ["-ec", script], { cwd: folder, env: { FRAMEFARM: ROOT, ...offline } }).ended;
  expect(run.status, run.stderr).toBe(0);
  filters = [...FILTERS, ...(await loadPlugins(findPlugins(plugins)))];
});

test("the examples are the page's code", () => {
  const examples = ["invert-neg", "invert-neg-native"].flatMap((example) =>
    readdirSync(join(ROOT, "examples", example))
      .filter((name) => /^package\.json$|\.(js|cc)$/.test(name))
      .map((name) => [`${example}/${name}`, readFileSync(join(ROOT, "examples", example, name), "utf8")]),
  );
  const { "negative.avs": _, ...shown } = files;
  // The formatter lays out a package.json and a block of JSON differently.
  const content = (entries) =>
    Object.fromEntries(entries.map(([name, text]) => [name, name.endsWith(".json") ? JSON.parse(text) : text]));
  expect(content(examples)).toEqual(content(Object.entries(shown)));
});

test("the tutorial's render holds the bars and two negatives of them", () => {
  const samples = new Uint16Array(new Uint8Array(readFileSync(join(folder, "negative.raw"))).buffer);
  let at = 0;
  for (const size of [640 * 480, 320 * 240, 320 * 240]) {
    const [bars, ...negatives] = [0, 1, 2].map((i) => samples.subarray(at + i * size, at + (i + 1) * size));
    expect(new Set(bars).size).toBeGreaterThan(5);
    for (const negative of negatives) expect(negative.every((value, i) => value === 1023 - bars[i])).toBe(true);
    at += 3 * size;
  }
  expect(samples.length).toBe(at);
});

test.each(NAMES)("%s gives the negative of any view in any format, and keeps alpha", (name) => {
  for (const format of PIXEL_FORMATS.filter(({ family }) => family !== "rgb")) {
    const check = (columns, seed, view) => {
      const given = { source: noiseClip(format.name, (columns << format.subsampleX) + 4, 8, seed) };
      withScript(
        `a = source().${view}\n[a, a.${name}()]`,
        ({ value, planes }) => {
          const [before, after] = value.map(({ video }) => planes(0, video));
          const expected = format.planes.map(({ name, chroma }, i) => {
            const white = format.bits < 32 ? 2 ** format.bits - 1 : chroma ? 0 : 1;
            return name === "A" ? before[i] : before[i].map((sample) => white - sample);
          });
          expect(after).toEqual(expected);
        },
        { filters, given },
      );
    };
    const views = fc.constantFrom("Crop(4, 4, 0, 0)", "FlipVertical()");
    fc.assert(fc.property(fc.integer({ min: 1, max: 70 }), fc.nat(), views, check), { numRuns: 3 });
  }
});

test.each(NAMES)("%s takes a sample above the peak to black, and refuses RGB", (name) => {
  const given = { source: clipOf("Y10", 1, 1, () => 2000) };
  expect(withScript(`source().${name}()`, ({ planes }) => planes()[0][0], { filters, given })).toBe(0);
  expect(() => withScript(`BlankClip().${name}()`, () => {}, { filters })).toThrow(
    `${name}: clip must be YUV or grey (got RGB32)`,
  );
});

test("the packed SDK types the examples, and finds a wrong kernel parameter", async () => {
  const wrong = files["invert-neg/index.js"].replace("planes: maps", "plains: maps");
  writeFileSync(join(folder, "invert-neg/wrong.js"), wrong);
  const options = "--noEmit --strict --checkJs --skipLibCheck --module nodenext".split(" ");
  const sources = ["invert-neg/index.js", "invert-neg-native/index.js", "invert-neg/wrong.js"];
  const { stdout } = await launch(join(ROOT, "node_modules/.bin/tsc"), [...options, ...sources], { cwd: folder }).ended;
  expect(stdout.match(/^\S+(?=\(\d+,\d+\): error)/gm), stdout).toEqual(["invert-neg/wrong.js"]);
});

test("only the setting loads a plugin, and LoadPlugin then does not warn", async () => {
  const library = join(plugins, "node_modules/invert-neg-native/invert.so");
  const cwd = folderWith({
    "desktop.avs": 'LoadPlugin("d:\\path\\InvertNeg.dll")\nBlankClip(pixel_type="YV12").InvertNeg()',
    "direct.avs": `LoadPlugin("${library}")\nBlankClip(pixel_type="YV12").InvertNegNative()`,
  });
  const installed = await framefarm(["info", "desktop.avs"], { cwd, env: { FRAMEFARM_PLUGINS: plugins } });
  expect([installed.status, installed.stderr]).toEqual([0, ""]);
  const absent = await framefarm(["info", "direct.avs"], { cwd });
  expect(absent.status).toBe(1);
  expect(absent.stderr).toMatch(/was not loaded.*There is no function named 'InvertNegNative'/s);
});

import { join } from "node:path";
import { AssetTree, InputFiles } from "@framefarm/core";
import { expect, test } from "vitest";
import { folderWith } from "../../../../../tests/support/folders.ts";
import { weightsFolder } from "../../../../../tests/support/nnedi3-weights.ts";
import { evaluate, withScript } from "../../../../../tests/support/scripts.ts";

const NAME = "nnedi3_weights.bin";
const SCRIPT = "BlankClip(1, 8, 8).nnedi3()";
const path = join(weightsFolder(), NAME);
const used = (options) => withScript(SCRIPT, ({ host }) => [...host.files.used.keys()], options);

test("weights beside the script come before those of the data folder, and either is listed for upload", () => {
  expect(used({ folder: weightsFolder(), dataFolder: folderWith({ [NAME]: "short" }) })).toEqual([path]);
  expect(used({ dataFolder: weightsFolder() })).toEqual([path]);
});

test("a job finds them anywhere among its assets, or else in the worker's data folder", () => {
  const contents = { diskPath: () => path, sourcePath: () => path, size: () => 13_574_928 };
  const job = (assets) => new InputFiles(new AssetTree("/home/a/job.avs", assets, contents), "/home/a");
  expect(used({ files: job([[`../../data/${NAME}`, "hash"]]) })).toEqual([`/data/${NAME}`]);
  expect(used({ files: job([]), dataFolder: weightsFolder() })).toEqual([path]);
});

test("a missing, short or damaged file is an error that says what to do", () => {
  expect(() => evaluate(SCRIPT)).toThrow(/no nnedi3_weights.bin; get it from https:.*FRAMEFARM_DATA_DIR/);
  expect(() => evaluate(SCRIPT, { folder: folderWith({ [NAME]: "short" }) })).toThrow(
    "must have 13574928 bytes (got 5)",
  );
  expect(() => evaluate(SCRIPT, { folder: folderWith({ [NAME]: Buffer.alloc(13_574_928, 255) }) })).toThrow("damaged");
});

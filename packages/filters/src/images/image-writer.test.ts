import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodedFrames, probe } from "../../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../../tests/support/folders.ts";
import { clipOf, evaluate, firstFrame, noiseClip, withScript } from "../../../../tests/support/scripts.ts";

/** Runs `script` on a clip, frame by frame, in a new folder, which it returns. */
function written(source, script) {
  const folder = folderWith();
  const showAll = ({ video, planes }) => Array.from({ length: video.frames }, (_, n) => planes(n));
  withScript(`source.${script}`, showAll, { folder, given: { source } });
  return folder;
}

test.each([
  ["ebmp", "RGB24 RGB32 Y8 YUY2 YV12 YV16 YV24 YV411"],
  ["png", "RGB24 RGB32 RGB48 RGB64 Y8 Y16 RGBAP16"],
  ["tiff", "RGB24 RGB32 RGB48 RGB64 Y8 Y16"],
  ["sgi", "RGB24 RGB32 RGB48 RGB64 Y8 Y16"],
  ["bmp", "RGB24 RGB32 Y8"],
  ["tga", "RGB24 RGB32 Y8"],
  ["dds", "RGB24 RGB32"],
  ["pcx", "RGB24 Y8"],
  ["ppm", "RGB24 RGB48"],
  ["pgm", "Y8 Y16"],
])("%s gives back %s, from a cropped and flipped view", (type, pixelTypes) => {
  for (const pixelType of pixelTypes.split(" ")) {
    const roundTrip = (across, down, seed) => {
      const [width, height] = /^Y[UV]/.test(pixelType) ? [4 * across, 2 * down] : [across, down];
      const source = noiseClip(pixelType, width + 4, height, seed);
      const view = "Crop(4, 0, 0, 0).FlipVertical";
      const folder = written(source, `${view}.ImageWriter(type="${type}")`);
      expect(
        firstFrame(`ImageSource("%06d.${type}", end=0, pixel_type="${pixelType}")`, { folder }),
        pixelType,
      ).toEqual(firstFrame(`source.${view}`, { given: { source } }));
    };
    fc.assert(fc.property(fc.integer({ min: 1, max: 41 }), fc.integer({ min: 1, max: 9 }), fc.nat(), roundTrip), {
      numRuns: 4,
    });
  }
});

test("EBMP is a BMP for RGB, and has padded planes from the top for YUV", () => {
  const sample = (x, y, plane) => 100 * plane + 10 * y + x;
  const rgb = written(clipOf("RGB24", 1, 2, sample), "ImageWriter");
  expect([...decodedFrames(rgb, "000000.ebmp", "rgb24")]).toEqual([200, 0, 100, 210, 10, 110]);
  const file = readFileSync(join(written(clipOf("YV12", 2, 2, sample), "ImageWriter"), "000000.ebmp"));
  expect([file.readUInt32LE(2), file.readUInt16LE(26), file.readUInt16LE(28)]).toEqual([70, 3, 12]);
  expect([...file.subarray(54)]).toEqual([0, 1, 0, 0, 10, 11, 0, 0, 100, 0, 0, 0, 200, 0, 0, 0]);
});

test("raw has a header, and PBM a threshold", () => {
  const source = clipOf("Y8", 2, 1, (x) => 127 + x);
  const content = (type) => readFileSync(join(written(source, `ImageWriter(type="${type}")`), `000000.${type}`));
  expect([...content("raw")]).toEqual([2, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 127, 128]);
  expect(content("pbm").toString("latin1")).toBe("P4\n2 1\n\x80");
  const folder = folderWith({ "a.pbm": content("pbm") });
  expect(firstFrame('ImageSource("a.pbm", pixel_type="Y8")', { folder })).toEqual([[0, 255]]);
});

test("JPEG is full-range 4:2:0", () => {
  const folder = written(
    clipOf("RGB24", 17, 9, (_x, _y, plane) => [0, 0, 255][plane]),
    'ImageWriter("%d.jpg")',
  );
  expect(probe(folder, "0.jpg").video).toMatchObject({ pix_fmt: "yuvj420p", width: 17 });
  expect([...new Set(decodedFrames(folder, "0.jpg"))]).toEqual([76, 85, 255]);
});

test.each([
  ['"a", 1, 2, "png"', "a000001.png a000002.png"],
  ['"F:\\pics\\%02d.%s", 3, type="tga"', "03.tga 04.tga"],
  ['"%d.png", 2, -2', "2.png 3.png"],
  ['"%d.png", 2, 1', "2.png"],
  ['"%d.png").Trim(4, 0', "4.png"],
])("ImageWriter(%s) writes %s", (args, names) => {
  expect(readdirSync(written(noiseClip("RGB24", 2, 2, 1, 5), `ImageWriter(${args})`)).join(" ")).toBe(names);
});

test("a format that the type cannot hold is refused", () => {
  expect(() => evaluate('BlankClip(pixel_type="YV12").ImageWriter(type="png")')).toThrow("needs RGB or grey");
  expect(() => evaluate('BlankClip(pixel_type="RGB48").ImageWriter')).toThrow("needs 8-bit");
  expect(() => evaluate('BlankClip.ImageWriter(type="doc")')).toThrow("type must be one of");
});

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { AssetTree, InputFiles } from "@framefarm/core";
import { expect, test } from "vitest";
import { decodedFrames, ffmpeg } from "../../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../../tests/support/folders.ts";
import { evaluate, firstFrame, withScript } from "../../../../tests/support/scripts.ts";

const [WIDTH, HEIGHT] = [37, 23];
const noise = (count, peak) =>
  Array.from({ length: count }, (_, i) => (Math.imul(i + 1, 0x9e3779b1) >>> 11) % (peak + 1));
const grey = (level, width = 2) => Buffer.from([...Buffer.from(`P5 ${width} 1 255\n`), ...Array(width).fill(level)]);
const folder = folderWith();
const cut = (name, to) => {
  const bytes = readFileSync(join(folder, name));
  writeFileSync(join(folder, to), bytes.subarray(0, bytes.length >> 1));
};

/** Has ffmpeg store noise without converting it, and returns the planes in the engine's order. */
function store(name, layout, channels, options = "") {
  const deep = /(16|48|64)be$/.test(layout);
  const samples = noise(WIDTH * HEIGHT * channels.length, deep ? 65535 : 255);
  writeFileSync(
    join(folder, "in.raw"),
    deep ? Buffer.from(Uint16Array.from(samples).buffer).swap16() : Buffer.from(samples),
  );
  ffmpeg(folder, `-f rawvideo -s ${WIDTH}x${HEIGHT} -pix_fmt ${layout} -i in.raw ${options}${name}`);
  return [..."ygbra"]
    .filter((channel) => channels.includes(channel))
    .map((channel) => samples.filter((_, i) => channels[i % channels.length] === channel));
}

test.each([
  ["a.png", "rgb24", "rgb", "RGB24"],
  ["a.png", "rgba", "rgba", "RGB32"],
  ["a.png", "rgba64be", "rgba", "RGB64"],
  ["a.png", "gray16be", "y", "Y16"],
  ["a.tif", "rgb48be", "rgb", "RGB48"],
  ["a.dpx", "rgb48be", "rgb", "RGB48"],
  ["a.bmp", "bgra", "bgra", "RGB32"],
  ["a.bmp", "bgr24", "bgr", "RGB24"],
  ["a.bmp", "gray", "y", "Y8"],
  ["a.tga", "bgra", "bgra", "RGB32"],
  ["a.pcx", "rgb24", "rgb", "RGB24"],
  ["a.sgi", "rgb24", "rgb", "RGB24"],
  ["a.ppm", "rgb24", "rgb", "RGB24"],
])("%s of %s is read exactly, and refused when cut short", (name, layout, channels, type) => {
  const planes = store(name, layout, channels);
  cut(name, `cut-${name}`);
  for (const devil of [false, true]) {
    const rest = `pixel_type="${type}", use_DevIL=${devil})`;
    expect(firstFrame(`ImageSource("${name}", ${rest}`, { folder })).toEqual(planes);
    expect(() => firstFrame(`ImageSource("cut-${name}", ${rest}`, { folder })).toThrow(`cut-${name}`);
  }
});

test("depths and channels are converted at full range", () => {
  const read = (type) => firstFrame(`ImageSource("a.png", pixel_type="${type}")`, { folder });
  const [g, b, r] = store("a.png", "rgb24", "rgb");
  expect(read("RGB64")).toEqual([...[g, b, r].map((plane) => plane.map((v) => v * 257)), g.map(() => 65535)]);
  const luminance = g.map((_, i) => 0.2126 * r[i] + 0.7152 * g[i] + 0.0722 * b[i]);
  expect(Math.max(...read("Y8")[0].map((y, i) => Math.abs(y - luminance[i])))).toBeLessThan(0.5001);
  const [deep] = store("a.png", "gray16be", "y");
  expect(read("RGB24")).toEqual(Array(3).fill(deep.map((v) => Math.round(v / 257))));
});

test("EXR keeps its floats, and integers clamp them", () => {
  const levels = [0.25, -1, 7.5, 0.5, 1, 0];
  writeFileSync(join(folder, "f.raw"), Float32Array.from(levels));
  ffmpeg(folder, "-f rawvideo -s 2x1 -pix_fmt gbrpf32le -i f.raw a.exr");
  expect(firstFrame('ImageSource("a.exr", pixel_type="RGBPS")', { folder }).flat()).toEqual(levels);
  expect(firstFrame('ImageSource("a.exr")', { folder }).flat()).toEqual([64, 0, 255, 128, 255, 0]);
});

test.each(["gif", "png", "bmp"])("the palette of a %s is looked up", (type) => {
  ffmpeg(
    folder,
    `-f lavfi -i testsrc=s=38x24:d=0.04 -vf split[a][b];[a]palettegen[p];[b][p]paletteuse -frames 1 p.${type}`,
  );
  const packed = [...decodedFrames(folder, `p.${type}`, "rgb24")];
  const planes = [1, 2, 0].map((channel) => packed.filter((_, i) => i % 3 === channel));
  expect(firstFrame(`ImageSource("p.${type}")`, { folder })).toEqual(planes);
});

test.each([
  [8, 128, 128],
  [250, 128, 128],
  [100, 90, 180],
])("JPEG's %i, %i, %i is full-range BT.601", (y, u, v) => {
  writeFileSync(join(folder, "y.raw"), Buffer.concat([Buffer.alloc(256, y), Buffer.alloc(64, u), Buffer.alloc(64, v)]));
  ffmpeg(folder, "-f rawvideo -s 16x16 -pix_fmt yuvj420p -i y.raw -qmin 1 -q 1 a.jpg");
  const wanted = [y - 0.344136 * (u - 128) - 0.714136 * (v - 128), y + 1.772 * (u - 128), y + 1.402 * (v - 128)];
  firstFrame('ImageSource("a.jpg")', { folder }).forEach((plane, p) => {
    expect(Math.abs(plane[100] - wanted[p])).toBeLessThan(1);
  });
});

test("a missing image is blank, and a bad one names its file and frame", () => {
  store("whole.jpg", "rgb24", "rgb");
  cut("whole.jpg", "half.jpg");
  const files = {
    "s/I05.pgm": grey(5),
    "s/i07.PGM": grey(7),
    "s/i08.pgm": grey(8, 3),
    "s/i09.pgm": "text",
    "s/i10.pgm": "",
  };
  const warnings = [];
  const options = {
    folder: folderWith({ ...files, "s/i11.pgm": readFileSync(join(folder, "half.jpg")) }),
    warn: (text) => warnings.push(text),
  };
  withScript(
    'ImageReader("D:\\shots\\S\\i%02d.pgm", 5, 11, 29.97, pixel_type="Y8")',
    ({ video, planes }) => {
      expect(video).toMatchObject({ frames: 7, fps: { num: 15712911, den: 524288 } });
      expect([0, 1, 2].map((n) => planes(n)[0][0])).toEqual([5, 0, 7]);
      expect(() => planes(3)).toThrow("s/i08.pgm, frame 3: the image is 3x1, and the first 2x1");
      expect(() => planes(4)).toThrow("s/i09.pgm, frame 4: it is not an image");
      expect(() => planes(5)).toThrow("s/i10.pgm, frame 5: the file is empty");
      expect(() => planes(6)).toThrow("s/i11.pgm, frame 6: the image is damaged");
    },
    options,
  );
  expect(warnings).toEqual([expect.stringMatching(/1 of 7 images are missing.*i06.pgm", frame 1/)]);
  expect(() => evaluate('ImageSource("s/i%02d.pgm")', options)).toThrow('there is no file "s/i00.pgm"');
});

test("one image is repeated, even if its name looks like a pattern, and a folder may have the number", () => {
  const options = { folder: folderWith({ "my%20dog.pgm": grey(9), "t0/a.pgm": grey(1), "t2/a.pgm": grey(2) }) };
  withScript(
    'ImageSource("my%20dog.pgm")',
    ({ video }) => expect(video.frame(1000).picture).toBe(video.frame(0).picture),
    options,
  );
  withScript(
    'ImageSource("t%d/a.pgm")',
    ({ planes }) => expect([0, 1, 2].map((n) => planes(n)[0][0])).toEqual([1, 0, 2]),
    options,
  );
});

test("100,000 assets are all found under a Windows path, and only those that are shown are touched", () => {
  const home = folderWith({ "one.pgm": grey(3) });
  const assets = Array.from({ length: 100_000 }, (_, n) => [`../far/F${n}.pgm`, String(n)]);
  const tree = new AssetTree(join(home, "test.avs"), assets, {
    sourcePath: () => "",
    diskPath: () => "",
    size: () => 0,
  });
  const touched = new Set();
  const { file } = tree;
  tree.file = (path) => {
    const found = file.call(tree, path);
    const get = () => touched.add(found.identity) && join(home, "one.pgm");
    return found && Object.defineProperty({ ...found }, "sourcePath", { get });
  };
  const files = new InputFiles(tree, home);
  withScript('ImageSource("E:\\far\\f%d.pgm", end=2000000000)', ({ planes }) => expect(planes(99_999)[0][0]).toBe(3), {
    folder: home,
    files,
  });
  expect(files.used.size).toBe(100_000);
  expect([...touched]).toEqual(["0", "99999"]);
});

test.each(["gif", "apng"])("an animated %s has its frames and its rate", (type) => {
  ffmpeg(folder, `-f lavfi -i testsrc=s=38x24:r=5:d=1 moving.${type}`);
  const packed = [...decodedFrames(folder, `moving.${type}`, "rgb24")];
  const check = ({ video, planes }) => {
    expect(video).toMatchObject({ frames: 5, fps: { num: 5, den: 1 }, format: { name: "RGB32" } });
    for (const n of [4, 1]) {
      expect([...planes(n)[0]]).toEqual(packed.filter((_, i) => i % 3 === 1 && Math.floor(i / (38 * 24 * 3)) === n));
    }
  };
  withScript(`ImageSourceAnim("moving.${type}")`, check, { folder });
  expect(evaluate(`ImageSourceAnim("moving.${type}", 12).FrameRate`, { folder })).toBe(12);
});

/** Pages of one row of grey, each 128 bytes long. */
function tiff(rows) {
  const bytes = Buffer.alloc(8 + 128 * rows.length);
  bytes.write("II*\0\x08");
  rows.forEach((row, page) => {
    const at = 8 + 128 * page;
    const tags = Object.entries({
      256: row.length,
      257: 1,
      258: 8,
      259: 1,
      262: 1,
      273: at + 120,
      278: 1,
      279: row.length,
    });
    const entries = tags.flatMap(([tag, value]) => [tag, 3, 1, 0, value, 0]);
    bytes.set(
      new Uint8Array(Uint16Array.from([tags.length, ...entries, page + 1 < rows.length ? at + 128 : 0]).buffer),
      at,
    );
    bytes.set(row, at + 120);
  });
  return bytes;
}

test.each([
  ["pages.tif", tiff([[1, 1], [2], [3, 3, 3]])],
  ["pages.pgm", Buffer.concat([grey(1), grey(2, 1), grey(3, 3)])],
])("the pages of %s are padded or cut to the first", (name, bytes) => {
  const check = ({ video, planes }) => {
    expect(video).toMatchObject({ frames: 3, fps: { num: 24, den: 1 } });
    expect([0, 1, 2].flatMap((n) => [...planes(n)[0]])).toEqual([1, 1, 2, 0, 3, 3]);
  };
  withScript(`ImageSourceAnim("${name}", pixel_type="Y8")`, check, { folder: folderWith({ [name]: bytes }) });
});

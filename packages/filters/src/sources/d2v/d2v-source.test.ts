import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { AssetTree, InputFiles } from "@framefarm/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { makeStream, projectText, StreamType, scan } from "../../../../../tests/support/d2v.ts";
import { decodedFrames } from "../../../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../../../tests/support/folders.ts";
import { evaluate, withScript } from "../../../../../tests/support/scripts.ts";

const [WIDTH, HEIGHT] = [96, 64];
const LUMA = WIDTH * HEIGHT;
const folder = folderWith();
const write = (name, content) => writeFileSync(join(folder, name), content);

function picturesOf(name, size = 1.5 * LUMA) {
  const all = decodedFrames(folder, name);
  return Array.from({ length: all.length / size }, (_, n) => all.subarray(n * size, (n + 1) * size));
}

const type = StreamType.program;
const repeats = (n) => n % 2 === 0;
const dvd = makeStream(folder, "whole.vob", {
  type,
  repeats,
  options: "-f lavfi -i sine=d=1:r=48000 -c:a ac3 -c:v mpeg2video -q:v 3 -f dvd",
});
const film = picturesOf("whole.vob");
const cuts = [0, 0.3, 0.7].map((share) => 2048 * Math.floor((share * dvd.bytes.length) / 2048));
const parts = cuts.map((start, i) => [`D:\\Rips\\VIDEO_TS\\VTS_01_${i + 1}.VOB`, start]);
for (const [i, start] of cuts.entries()) write(`vts_01_${i + 1}.vob`, dvd.bytes.subarray(start, cuts[i + 1]));
const dvdProject = (settings, gops = dvd.gops) => projectText(dvd.bytes, gops, { type, parts, settings });

/** Runs `script`, in which `d2v` names a project with this text. */
function open(text, script, use, options) {
  write("project.d2v", text);
  return withScript(`d2v = "project.d2v"\n${script}`, use, { folder, ...options });
}
const bytesOf = (planes, n) => Buffer.concat(planes(n));
const allFrames = ({ video, planes }) => Array.from({ length: video.frames }, (_, n) => bytesOf(planes, n));
const differing = (frames, expected) => [frames.length, frames.findIndex((frame, n) => !expected[n]?.equals(frame))];
const expectFrames = (frames, expected) => expect(differing(frames, expected)).toEqual([expected.length, -1]);
const propsAt = (video, n) =>
  Object.fromEntries([...video.frame(n).props].map(([key, values]) => [key, values.join()]));

/** Pairs the fields that the pictures from `first` on are shown for. */
function telecined(pictures, first = 0) {
  const fields = pictures.flatMap((picture, n) => Array(repeats(first + n) ? 3 : 2).fill(picture));
  const topFirst = Math.ceil(first / 2) % 2 === 0;
  const row = (i) => Math.floor(i < LUMA ? i / WIDTH : (i - LUMA) / (WIDTH / 2));
  const frame = (n) => fields[2 * n].map((_, i) => fields[2 * n + ((row(i) % 2 === 0) === topFirst ? 0 : 1)][i]);
  return Array.from({ length: fields.length >> 1 }, (_, n) => frame(n));
}

describe("field operations", () => {
  const asFilm = { Field_Operation: 1, Frame_Rate: "23976 (24000/1001)" };
  test.each([
    ["D2VSource(d2v)", {}, 30000, telecined(film)],
    ['MPEG2Source(d2v, 0, 5, iPP=true, cpu2="OOOOOO")', {}, 30000, telecined(film)],
    ["D2VSource(d2v)", asFilm, 24000, film],
    ["MPEG2Source(d2v)", { Field_Operation: 2 }, 30000, film],
    ["D2VSource(d2v, rff=0)", asFilm, 30000, telecined(film)],
    ["D2VSource(d2v, rff=1)", {}, 24000, film],
    ["D2VSource(d2v, rff=2)", asFilm, 30000, film],
  ])("%s with %o", (script, settings, num, expected) => {
    open(dvdProject(settings), script, (opened) => {
      expect(opened.video).toMatchObject({ fps: { num, den: 1001 }, format: { name: "YV12" }, fieldBased: false });
      expect(opened.video.parity(7)).toBe(true);
      expectFrames(allFrames(opened), expected);
    });
  });

  test("frames are the same in any order of access", () => {
    const expected = telecined(film);
    open(dvdProject(), "D2VSource(d2v)", ({ planes }) => {
      fc.assert(fc.property(fc.nat(59), (n) => bytesOf(planes, n).equals(expected[n])));
    });
  });
});

describe("the start of a project", () => {
  const first = dvd.gops[0].pictures.length;
  const length = dvd.gops[1].pictures.length + dvd.gops[2].pictures.length;
  const range = film.slice(first, first + length);
  const mended = (frames, whole) => frames.map((_, n) => frames[Math.max(n, whole)]);

  test("in a range, the B-frames before an open GOP's I-frame show the first whole frame", () => {
    expect(dvd.gops[1]).toMatchObject({ closed: false, pictures: { 0: { type: 3 }, 1: { type: 3 }, 2: { type: 1 } } });
    const text = dvdProject({}, dvd.gops.slice(1, 3));
    expectFrames(open(text, "D2VSource(d2v, rff=2)", allFrames), mended(range, 2));
    // The two B-frames last five fields, which reach into the third frame.
    expectFrames(open(text, "D2VSource(d2v)", allFrames), mended(telecined(range, first), 3));
  });

  test.each([0, 4096])("so they do in a file that was cut %i bytes before the GOP", (lead) => {
    const start = dvd.gops[1].position - lead;
    write("cut.vob", dvd.bytes.subarray(start));
    const text = projectText(dvd.bytes, dvd.gops.slice(1), { type, parts: [["cut.vob", start]] });
    expectFrames(open(text, "D2VSource(d2v, rff=2)", allFrames), mended(film.slice(first), 2));
  });
});

describe("streams", () => {
  test("the PID chooses among the programs of a transport stream", () => {
    const options = "-filter_complex split[a][c];[c]negate[b] -map [a] -map [b] -c:v mpeg2video -streamid 1:4113";
    const stream = { type: StreamType.transport, pid: 0x1011, options, parts: [["two.ts", 0]] };
    const { bytes, gops } = makeStream(folder, "two.ts", stream);
    const second = open(projectText(bytes, gops, stream), "D2VSource(d2v)", allFrames);
    expectFrames(second, withScript('FFVideoSource("two.ts", track=1)', allFrames, { folder }));
    expect(second[0].equals(picturesOf("two.ts")[0])).toBe(false);
    const absent = projectText(bytes, gops, { ...stream, pid: 0x44 });
    expect(() => open(absent, "D2VSource(d2v)", allFrames)).toThrow(/"two.ts": it has no video with the PID 0x44/);
  });

  // The scale of MPEG-2 is twice the code in the stream.
  test.each([
    ["a.m1v", "-c:v mpeg1video", 1.5, "YV12", "YV12", { _ChromaLocation: "1", _QuantsMax: "5", _FieldBased: "0" }],
    ["a.m2v", "-pix_fmt yuv422p", 2, "YV16", "YUY2", { _ChromaLocation: "0", _QuantsMax: "10", _FieldBased: "0" }],
  ])("the elementary stream %s, moved since it was indexed", (name, options, size, planar, packed, props) => {
    const stream = { type: StreamType.elementary, options: `${options} -q:v 5`, parts: [[`/gone/${name}`, 0]] };
    const { bytes, gops } = makeStream(folder, name, stream);
    const text = projectText(bytes, gops, stream);
    open(text, "D2VSource(d2v)", (opened) => {
      expectFrames(allFrames(opened), picturesOf(name, size * LUMA));
      expect([opened.video.format.name, propsAt(opened.video, 47)]).toMatchObject([planar, props]);
    });
    expect(open(text, "MPEG2Source(d2v).PixelType", ({ value }) => value)).toBe(packed);
  });

  test("each frame has the quantisers of its own picture", () => {
    const options = "-b:v 200k";
    const stream = { type: StreamType.elementary, options, parts: [["q.m2v", 0]] };
    const { bytes, gops } = makeStream(folder, "q.m2v", stream);
    const means = ({ video }) => Array.from({ length: 48 }, (_, n) => Number(propsAt(video, n)._QuantsAverage));
    const expected = gops.flatMap(({ pictures }) => pictures.map(({ scale }) => scale));
    expect(new Set(expected).size).toBeGreaterThan(1);
    expect(open(projectText(bytes, gops, stream), "D2VSource(d2v)", means)).toEqual(expected);
  });

  test("of GOPs that start in one pack, the project's count picks the right one", () => {
    const options = "-vf scale=16:16 -c:v mpeg2video -q:v 31 -f vob";
    const { bytes, gops } = makeStream(folder, "tiny.vob", { type, options });
    expect(gops[1].position).toBe(gops[0].position);
    const text = projectText(bytes, gops, { type, parts: [["tiny.vob", 0]], size: "16x16" }).replace(/^f00.*\r\n/m, "");
    const expected = picturesOf("tiny.vob", 384).slice(gops[0].pictures.length + 2);
    expectFrames(open(text, "D2VSource(d2v).Trim(2, 0)", allFrames), expected);
  });

  test("on a farm, the files are found among the job's assets", () => {
    const names = ["project.d2v", "vts_01_1.vob", "vts_01_2.vob", "vts_01_3.vob"];
    const pathOf = (hash) => join(folder, hash);
    const tree = new AssetTree(
      "/job/test.avs",
      names.map((name) => [name, name]),
      { diskPath: pathOf, sourcePath: pathOf, size: (hash) => statSync(pathOf(hash)).size },
    );
    write("project.d2v", dvdProject());
    const options = { folder: "/job", files: new InputFiles(tree, "/job") };
    expectFrames(withScript('D2VSource("project.d2v", rff=1)', allFrames, options), film);
  });

  test("a picture that does not decode keeps its place, with a warning", () => {
    const bytes = Buffer.from(dvd.bytes);
    const { slices } = dvd.gops[0].pictures[4];
    // Slice start codes become reserved ones.
    for (const at of slices) bytes[at] = 0xb0;
    write("lost.vob", bytes);
    const warnings = [];
    const text = projectText(bytes, dvd.gops, { type, parts: [["lost.vob", 0]] });
    const frames = open(text, "D2VSource(d2v, rff=2)", allFrames, { warn: (message) => warnings.push(message) });
    expectFrames(frames, film.with(4, film[3]));
    expect(warnings).toEqual([expect.stringMatching(/damaged, first at coded frame 4/)]);
  });

  test("the files that the project names count as used, beside a project in another folder", () => {
    write("project.d2v", dvdProject());
    const used = withScript(`D2VSource("${join(folder, "project.d2v")}")`, ({ host }) => [...host.files.used.keys()]);
    expect(used).toEqual(["project.d2v", "vts_01_1.vob", "vts_01_2.vob", "vts_01_3.vob"].map((n) => join(folder, n)));
  });
});

describe("settings and arguments", () => {
  test("clipping crops, unless nocrop is set", () => {
    const text = dvdProject({ Clipping: "2,6,4,8" });
    const whole = open(dvdProject(), "D2VSource(d2v).Crop(2, 4, -6, -8)", allFrames);
    expectFrames(open(text, "MPEG2Source(d2v)", allFrames), whole);
    expectFrames(open(text, "D2VSource(d2v, nocrop=true)", allFrames), telecined(film));
  });

  test("the luminance filter is a gamma curve and an offset on luma alone", () => {
    const frame = open(dvdProject({ Luminance_Filter: "128,-20" }), "D2VSource(d2v)", ({ planes }) =>
      bytesOf(planes, 0),
    );
    const curve = (luma) => Math.max(0, Math.round(Math.sqrt(255 * luma)) - 20);
    expectFrames([frame], [film[0].map((sample, i) => (i < LUMA ? curve(sample) : sample))]);
  });

  test("upConv follows each picture's progressive flag, unless iCC is given", () => {
    const first = (text, args) => open(text, `D2VSource(d2v, upConv=1${args})`, ({ planes }) => bytesOf(planes, 0));
    const interlaced = dvdProject().replace(" d3 ", " 93 ");
    const [byFrame, byField] = [first(interlaced, ", iCC=false"), first(dvdProject(), ", iCC=true")];
    expect(byFrame.equals(byField)).toBe(false);
    expectFrames([first(dvdProject(), ""), first(interlaced, "")], [byFrame, byField]);
  });

  test.each([
    ["D2VSource(d2v, upConv=1)", "YV16"],
    ["D2VSource(d2v, upConv=2)", "YV24"],
    ["MPEG2Source(d2v, upConv=1)", "YUY2"],
    ["MPEG2Source(d2v, upConv=2)", "RGB24"],
  ])("%s gives %s", (script, format) => {
    expect(open(dvdProject(), script, ({ video }) => video.format.name)).toBe(format);
  });

  test("frames have the documented properties, and the script its variables", () => {
    open(dvdProject(), "D2VSource(d2v)", ({ video }) => {
      expect(propsAt(video, 16)).toEqual({
        ...{ _AbsoluteTime: String((16 * 1001) / 30000), _DurationNum: "1001", _DurationDen: "30000" },
        ...{ _AspectRatio: "16,9", _SARNum: "32", _SARDen: "27", _ChromaLocation: "0", _Matrix: "5" },
        ...{ _EncodedFrameTop: "12", _EncodedFrameBottom: "13", _PictType: "B", _ProgressiveFrame: "1" },
        ...{ _FieldBased: "2", _FieldOperation: "0", _FieldOrder: "1", _Film: "1", _RFF: "1", _TFF: "-1" },
        ...{ _GOPClosed: "0", _GOPNumber: "1,10", _GOPPosition: String(dvd.gops[1].position) },
        ...{ _QuantsAverage: "6", _QuantsMin: "6", _QuantsMax: "6" },
      });
    });
    const raw = open(dvdProject(), "D2VSource(d2v, rff=2)", ({ video }) => [2, 3].map((n) => propsAt(video, n)));
    expect(raw).toMatchObject([
      { _RFF: "1", _TFF: "0" },
      { _RFF: "0", _TFF: "1" },
    ]);
    const variables = open(dvdProject(), "D2VSource(d2v)\n[FFSAR_NUM, FFSAR_DEN, FFSAR]", ({ value }) => value);
    expect(variables).toEqual([32n, 27n, 32 / 27]);
  });

  test("showQ writes the quantiser on every macroblock, in any order of access", () => {
    const six = ["####", "#", "#", "####", "#  #", "#  #", "####"];
    const lit = (i) => i < LUMA && six[(Math.floor(i / WIDTH) % 16) - 3]?.[(i % 16) - 11] === "#";
    const expected = film.map((picture) => picture.map((sample, i) => (lit(i) ? 255 : sample)));
    open(dvdProject(), "D2VSource(d2v, showQ=true, rff=2)", (opened) => {
      fc.assert(fc.property(fc.nat(47), (n) => bytesOf(opened.planes, n).equals(expected[n])));
      expectFrames(allFrames(opened), expected);
    });
  });

  test("info=1 writes on the picture, and info=2 to the log", () => {
    const warnings = [];
    const options = { warn: (message) => warnings.push(message) };
    const isPlain = ({ planes }) => bytesOf(planes, 0).equals(film[0]);
    expect([1, 2].map((info) => open(dvdProject(), `D2VSource(d2v, info=${info})`, isPlain, options))).toEqual([
      false,
      true,
    ]);
    expect(warnings).toEqual([expect.stringMatching(/GOP: 0, closed.*Quantisers: 6\/6\/6/)]);
  });

  test.each([
    ["D2VSource(d2v, info=3)", (planes, i) => planes[0][i]],
    ["MPEG2Source(d2v, info=3, upConv=1)", (planes, i) => (i % 2 ? planes[i & 2 ? 2 : 1][i >> 2] : planes[0][i >> 1])],
  ])("%s hides a signature, the progressive flag and the matrix in the first bytes", (script, byteAt) => {
    const frame = open(dvdProject(), script, ({ planes }) => planes(0));
    const word = (from) => Array.from({ length: 32 }, (_, i) => (byteAt(frame, from + i) & 1) * 2 ** i);
    expect([0, 32].map((from) => word(from).reduce((a, b) => a + b))).toEqual([0xdeadbeef, 1 + (5 << 2)]);
  });
});

describe("errors", () => {
  const shifted = dvd.gops.map((gop, g) => ({ ...gop, position: g === 1 ? dvd.gops[3].position : gop.position }));
  test.each([
    [dvdProject({ Picture_Size: "720x480" }), "", /does not match its video: that is 96x64, not 720x480/],
    [dvdProject().replace(" d3 f0", " d3 e0"), "", /the GOP of line 19 should be IPBP\w+, but is IBBP/],
    [dvdProject({}, shifted), "", /the GOP of line 20 is not at byte/],
    [dvdProject().replace(/^d00 5 0 \d+/m, "d00 5 0 999999"), "", /lies past the end of "D:.*VTS_01_1.VOB"/],
    [dvdProject().replace("_3.VOB", "_4.VOB"), "", /there is no file "D:.*VTS_01_4.VOB"/],
    [dvdProject({ Clipping: "1,0,0,0" }), "", /Clipping in "project.d2v" must be even for YV12 \(got 1\)/],
    [dvdProject({ Clipping: "48,48,0,0" }), "", /leaves nothing of the picture/],
    [dvdProject(), ", cpu=4", /MPEG2Source: cpu is not supported \(got 4\)/],
    [dvdProject(), ', cpu2="xxoooo"', /cpu2 is not supported/],
    [dvdProject(), ", upConv=3", /upConv must be from 0 to 2/],
  ])("case %#", (text, args, message) => {
    expect(() => open(text, `MPEG2Source(d2v${args})`, allFrames)).toThrow(message);
  });

  test("a stream that ends before its project is refused", () => {
    const short = dvd.bytes.subarray(0, dvd.gops[2].position + 4096);
    write("short.vob", short);
    expect(scan(short, type)).toHaveLength(3);
    write("short.d2v", projectText(dvd.bytes, dvd.gops, { type, parts: [["short.vob", 0]] }));
    expect(() => evaluate('D2VSource("short.d2v")', { folder })).toThrow(/"short.d2v" does not match its video/);
  });
});

import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { bytesOf } from "@framefarm/core";
import { addon } from "@framefarm/native";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { framefarm } from "../../../../tests/support/command.ts";
import { decodedFrames, ffmpeg, probe } from "../../../../tests/support/ffmpeg.ts";
import { folderWith } from "../../../../tests/support/folders.ts";
import { evaluate, withScript } from "../../../../tests/support/scripts.ts";

const folder = folderWith({});
const PATTERN = "-f lavfi -i testsrc2=s=96x64:r=25:d=3";
const OPEN_GOP = "open-gop=1:keyint=12:min-keyint=12:scenecut=0:bframes=3:b-adapt=0";
const read = (name) => readFileSync(join(folder, name));
const write = (name, bytes) => writeFileSync(join(folder, name), bytes);
const open = (name, use, options = {}) => withScript(`FFVideoSource("${name}")`, use, { folder, ...options });

function warningsOf(name) {
  const warnings = [];
  open(name, () => {}, { warn: (message) => warnings.push(message) });
  return warnings.join("\n");
}

function wasDecodedWhole(name) {
  const track = { file: { path: join(folder, name), name }, track: 0, threads: 1, decoder: "", decoderOptions: {} };
  return addon().indexVideo(track, false).hashes.length > 0;
}

function expectLinear(name, linear = decodedFrames(folder, name), size = 96 * 64 * 1.5) {
  const frames = linear.length / size;
  const check = (order, { video, planes }) => {
    expect(video.frames).toBe(frames);
    const wrong = order.filter(
      (n) => !Buffer.concat(planes(n).map(bytesOf)).equals(linear.subarray(n * size, (n + 1) * size)),
    );
    expect(wrong).toEqual([]);
  };
  const all = Array.from({ length: frames }, (_, n) => n);
  fc.assert(
    fc.property(fc.array(fc.nat(frames - 1), { minLength: 12 }), (order) =>
      open(name, (script) => check(order, script)),
    ),
    { numRuns: 5, examples: [[all], [all.toReversed()]], endOnFailure: true },
  );
}

describe("frames in any order equal a linear decode", () => {
  test.each([
    ["closed.mp4", false, "-c:v libx264 -g 10"],
    ["open.ts", false, `-c:v libx264 -x264-params ${OPEN_GOP}`],
    ["open-hevc.mkv", false, `-c:v libx265 -preset ultrafast -x265-params log-level=none:${OPEN_GOP}`],
    ["interlaced.ts", false, "-c:v libx264 -g 12 -flags +ildct+ilme"],
    ["program.mpg", false, "-c:v mpeg2video -g 12 -bf 2"],
    ["elementary.m2v", false, "-g 12 -bf 2 -flags +ildct+ilme"],
    ["first.mpg", false, "-c:v mpeg1video -g 12 -bf 2"],
    ["vp9.webm", false, "-c:v libvpx-vp9 -g 20 -cpu-used 8"],
    ["plain.y4m", false, "-pix_fmt yuv420p"],
    ["refresh.mkv", true, "-c:v libx264 -x264-params intra-refresh=1:keyint=12:bframes=0"],
    ["untimed.avi", true, "-c:v libx264 -g 12 -bf 3"],
    ["part2.avi", true, "-c:v mpeg4 -g 12 -bf 2"],
  ])("%s (indexed by decoding: %s)", (name, whole, encoding) => {
    ffmpeg(folder, `${PATTERN} ${encoding} ${name}`);
    expectLinear(name);
    expect(open(name, ({ video }) => video.fps)).toEqual({ num: 25, den: 1 });
    expect(wasDecodedWhole(name)).toBe(whole);
    expect(warningsOf(name)).toBe("");
  });

  test("a Y4M file of large frames is indexed without reading it whole", () => {
    const size = 1280 * 720 * 1.5;
    ffmpeg(folder, "-f lavfi -i testsrc2=s=1280x720:r=25:d=1 large.y4m");
    const bytesRead = () => Number(/rchar: (\d+)/.exec(readFileSync("/proc/thread-self/io", "utf8"))[1]);
    const before = bytesRead();
    expect(wasDecodedWhole("large.y4m")).toBe(false);
    expect((bytesRead() - before) / (25 * size)).toSatisfy((share) => share > 0 && share < 0.6);
    expectLinear("large.y4m", undefined, size);
  });

  test("an edit list hides frames", () => {
    ffmpeg(folder, "-ss 0.5 -i closed.mp4 -c copy edited.mp4");
    expectLinear("edited.mp4");
  });

  test("a variable rate", () => {
    ffmpeg(folder, `${PATTERN} -vf select=lt(t\\,1)+not(mod(n\\,3)) -fps_mode vfr -c:v libx264 -g 16 variable.mkv`);
    expectLinear("variable.mkv");
    const times = open("variable.mkv", ({ video }) => [24, 25, 26].map((n) => video.glance(n).get("_AbsoluteTime")[0]));
    expect(times.map((time) => Math.round(time * 25))).toEqual([24, 27, 30]);
  });

  test("VP8's hidden frames are not counted, and both counts are told", () => {
    const encoding = `${PATTERN} -vf noise=alls=12:allf=t -c:v libvpx -b:v 100k -g 30 -auto-alt-ref 1 -lag-in-frames 16`;
    for (const pass of [1, 2]) ffmpeg(folder, `${encoding} -pass ${pass} hidden.webm`);
    expectLinear("hidden.webm");
    const { nb_read_packets } = probe(folder, "hidden.webm", "-count_packets").video;
    expect(warningsOf("hidden.webm")).toContain(`has ${nb_read_packets} video packets, which give 75 pictures`);
  });

  test.each(["-c:v mpeg2video -g 12 -bf 2", `-c:v libx264 -x264-params ${OPEN_GOP}`])(
    "a recording that starts within a group of pictures: %s",
    (encoding) => {
      ffmpeg(folder, `${PATTERN} ${encoding} whole.ts`);
      write("cut.ts", read("whole.ts").subarray(188 * 50));
      expectLinear("cut.ts");
    },
  );

  test("recordings laid end to end, whose clock starts again", () => {
    write("twice.ts", Buffer.concat([read("interlaced.ts"), read("interlaced.ts")]));
    expectLinear("twice.ts");
    expect(open("twice.ts", ({ video }) => video.fps)).toEqual({ num: 25, den: 1 });
  });

  test("a transport stream that has lost packets", () => {
    const whole = read("open.ts");
    write("holed.ts", Buffer.concat([whole.subarray(0, 188 * 90), whole.subarray(188 * 93)]));
    expectLinear("holed.ts", ffmpeg(folder, "-threads 1 -i holed.ts -fps_mode passthrough -f rawvideo -"));
    expect(warningsOf("holed.ts")).toContain("is damaged");
  });

  test.each([
    ["mkv", ""],
    ["mp4", "-movflags +faststart "],
  ])("a truncated .%s gives the frames that it has", (extension, options) => {
    ffmpeg(folder, `-i closed.mp4 -c copy ${options}whole.${extension}`);
    const whole = read(`whole.${extension}`);
    write(`short.${extension}`, whole.subarray(0, whole.length * 0.6));
    expectLinear(`short.${extension}`);
  });
});

test("a change of size is told, and scaled to the first size", () => {
  ffmpeg(folder, "-f lavfi -i color=white:s=192x128:r=25:d=1 -c:v libx264 -output_ts_offset 4 large.ts");
  write("resized.ts", Buffer.concat([read("open.ts"), read("large.ts")]));
  expect(warningsOf("resized.ts")).toContain("changes size at frame 75");
  expect(open("resized.ts", ({ planes }) => [...planes(80)[0]])).toEqual(Array(96 * 64).fill(235));
});

test.each(["open.ts", "interlaced.ts", "elementary.m2v", "part2.avi"])(
  "%s has ffprobe's types and field order",
  (name) => {
    const expected = probe(folder, name, "-show_frames").frames.map((frame) => [
      frame.pict_type,
      frame.interlaced_frame ? BigInt(1 + frame.top_field_first) : 0n,
    ]);
    const props = open(name, ({ video }) => expected.map((_, n) => video.glance(n)));
    expect(props.map((frame) => [frame.get("_PictType")[0], frame.get("_FieldBased")[0]])).toEqual(expected);
  },
);

test("HDR10 data become properties", () => {
  const hdr = "master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50):max-cll=900,400";
  ffmpeg(folder, `${PATTERN} -frames:v 2 -pix_fmt yuv420p10le -c:v libx265 -x265-params log-level=none:${hdr} hdr.mkv`);
  expect(Object.fromEntries(open("hdr.mkv", ({ video }) => video.glance(1)))).toMatchObject({
    MasteringDisplayPrimariesX: [0.68, 0.265, 0.15],
    MasteringDisplayPrimariesY: [0.32, 0.69, 0.06],
    MasteringDisplayWhitePointX: [0.3127],
    MasteringDisplayMinLuminance: [0.005],
    MasteringDisplayMaxLuminance: [1000],
    ContentLightLevelMax: [900n],
    ContentLightLevelAverage: [400n],
  });
});

test("reading backwards, or from three places in turn, does not decode a group of pictures for each frame", () => {
  ffmpeg(folder, "-f lavfi -i testsrc2=s=320x240:r=25:d=24 -c:v libx264 -preset ultrafast -g 300 long.mkv");
  const cost = (order) =>
    open("long.mkv", ({ planes }) => {
      const before = process.cpuUsage();
      for (let i = 0; i < 600; i++) planes(order(i));
      const { user, system } = process.cpuUsage(before);
      return user + system;
    });
  // A group for each frame would cost some 150 times as much.
  const limit = 12 * cost((i) => i);
  expect(cost((i) => 599 - i)).toBeLessThan(limit);
  expect(cost((i) => (i % 3) * 200 + Math.floor(i / 3))).toBeLessThan(limit);
});

describe("a file cannot refer to", () => {
  const playlist = (target) => `#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\n${target}\n#EXT-X-ENDLIST\n`;

  test.each([
    ["list.ffconcat", "ffconcat version 1.0\nfile closed.mp4\n"],
    ["list.m3u8", playlist(join(folder, "open.ts"))],
  ])("another file: %s", (name, text) => {
    write(name, text);
    expect(probe(folder, name).video.nb_read_frames).toBe("75");
    expect(() => evaluate(`FFVideoSource("${name}")`, { folder })).toThrow(`cannot open "${name}"`);
  });

  test("a server", async () => {
    let requests = 0;
    const server = createServer((_, response) => response.end(read("open.ts"), () => requests++));
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    write("remote.m3u8", playlist(`http://127.0.0.1:${server.address().port}/open.ts`));
    write("remote.avs", 'FFVideoSource("remote.m3u8")');
    const result = await framefarm(["info", "remote.avs"], { cwd: folder }).finally(() => server.close());
    expect(result.stderr).toContain('cannot open "remote.m3u8"');
    expect(requests).toBe(0);
  });
});

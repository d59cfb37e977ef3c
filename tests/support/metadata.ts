import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { decodeWarnings, ffmpeg, probe } from "./ffmpeg.ts";
import { folderWith } from "./folders.ts";

const PATTERN = "-f lavfi -i testsrc2=s=96x64:r=25:d=0.8";
const COLOR = { color_space: "bt2020nc", color_primaries: "bt2020", color_transfer: "smpte2084", color_range: "tv" };
const HDR10 = {
  ...{ red_x: 0.68, red_y: 0.32, green_x: 0.265, green_y: 0.69, blue_x: 0.15, blue_y: 0.06 },
  ...{ white_point_x: 0.3127, white_point_y: 0.329, min_luminance: 0.005, max_luminance: 1000 },
  ...{ max_content: 900, max_average: 400 },
};
/** a, b, c and d of an MP4 track's matrix, which shows the point (x, y) at (ax + cy, bx + dy). */
const MATRICES = { right: [0, 1, -1, 0], left: [0, -1, 1, 0], mirrored: [-1, 0, 0, 1], transposed: [0, 1, 1, 0] };

/** Where a, b, c and d lie in a file whose first track header is of version 0. */
const matrixOffsets = (bytes) => [0, 4, 12, 16].map((offset) => bytes.indexOf("tkhd") + 44 + offset);

function expectHdr10(sideData) {
  const found = Object.assign({}, ...sideData);
  for (const [key, wanted] of Object.entries(HDR10)) {
    const [num, den = 1] = String(found[key]).split("/");
    // AV1 has steps of 1/16,384 for the least luminance.
    expect(num / den, key).toBeCloseTo(wanted, 4);
  }
}

function makeSources(folder) {
  const x265 =
    "log-level=error:master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50):max-cll=900,400";
  const tags = "-colorspace bt2020nc -color_primaries bt2020 -color_trc smpte2084 -color_range tv";
  ffmpeg(folder, `${PATTERN} -vf setsar=4/3 -pix_fmt yuv420p10le ${tags} -c:v libx265 -x265-params ${x265} hdr.mp4`);
  for (const order of ["tff", "bff"]) {
    ffmpeg(folder, `${PATTERN} -vf setfield=${order} -flags +ildct -c:v libx264 -x264-params ${order}=1 ${order}.mp4`);
  }
  ffmpeg(folder, `${PATTERN} -c:v libx264 -movflags +faststart plain.mp4`);
  for (const [name, matrix] of Object.entries(MATRICES)) {
    const bytes = readFileSync(join(folder, "plain.mp4"));
    for (const [i, offset] of matrixOffsets(bytes).entries()) bytes.writeInt32BE(matrix[i] * 65_536, offset);
    writeFileSync(join(folder, `${name}.mp4`), bytes);
  }
  // 30 frames of 20 ms, then 30 of 100 ms; frame 50, at 2.6 s, is white. The sound starts 0.3 s late and skips 0.5 s
  // after its first second, which puts its beep at 2.6 s too.
  const picture =
    "color=black:s=64x64:r=50:d=1.2,negate=enable='eq(n,50)',settb=1/1000,setpts='if(lt(N,30),20*N,100*N-2400)'";
  const sound = "aevalsrc='between(t,1.8,1.9)*cos(2000*PI*t)':s=48000:n=480:d=2.8,asetpts='PTS+(0.3+0.5*gte(T,1))/TB'";
  const timing = "-copyts -fps_mode passthrough -enc_time_base:v 1/1000";
  ffmpeg(folder, `-f lavfi -i ${picture} -f lavfi -i ${sound} ${timing} -c:v libx264 -c:a pcm_s16le vfr.mkv`);
}

/**
 * What must reach the output, here and through a farm. `render(folder, words)` runs a command's arguments and gives
 * its warnings.
 */
export function testMetadata(render) {
  const folder = folderWith();
  beforeAll(() => makeSources(folder));
  let count = 0;
  const rendered = async (script, container, codec, more = "") => {
    const name = `out-${count++}.${container}`;
    writeFileSync(join(folder, `${name}.avs`), script);
    const warnings = await render(folder, `${name}.avs -o ${name} --codec ${codec}${more}`);
    // By default ffmpeg would round times to the average rate, and complain of those that then coincide.
    expect(decodeWarnings(folder, name, "-enc_time_base:v", "1/90000")).toBe("");
    return { name, warnings, ...probe(folder, name, "-show_frames") };
  };
  const pictures = ({ frames }) => frames.filter(({ media_type }) => media_type === "video");
  const timesOf = (result) => pictures(result).map(({ pts_time }) => Number(pts_time));

  test.each([
    ["mp4", "hevc", "hevc"],
    ["mkv", "hevc", "hevc"],
    ["mp4", "h264", "h264"],
    ["mp4", "av1", "obu"],
    ["webm", "vp9"],
    ["mov", "prores"],
    ["mkv", "ffv1"],
  ])("colour, HDR10 and the aspect ratio reach %s with %s", async (container, codec, bare) => {
    const { name, video, warnings } = await rendered('FFVideoSource("hdr.mp4")', container, codec);
    expect(warnings).toBe("");
    expect(video).toMatchObject({ ...COLOR, sample_aspect_ratio: "4:3", nb_read_frames: "20" });
    expectHdr10(video.side_data_list);
    if (!bare) return;
    ffmpeg(folder, `-i ${name} -c copy -f ${bare} ${name}.${bare}`);
    const { frames, video: stream } = probe(folder, `${name}.${bare}`, "-show_frames");
    if (codec !== "av1") expect(stream.sample_aspect_ratio).toBe("4:3");
    if (codec !== "h264") return expectHdr10(frames[0].side_data_list);
    // FFmpeg 5 does not decode these in H.264: SEI 144, of 4 bytes, with 900 and 400; and SEI 137, of 24, with green.
    const hex = readFileSync(join(folder, `${name}.${bare}`), "hex");
    for (const message of ["900403840190", "891833c286c4"]) expect(hex).toContain(message);
  });

  test.each(Object.keys(MATRICES))("a picture that is shown %s is tagged, not turned", async (turn) => {
    const { name, video } = await rendered(`FFVideoSource("${turn}.mp4")`, turn === "left" ? "mov" : "mp4", "h264");
    const bytes = readFileSync(join(folder, name));
    expect(matrixOffsets(bytes).map((offset) => bytes.readInt32BE(offset) / 65_536)).toEqual(MATRICES[turn]);
    expect(video).toMatchObject({ width: 96, height: 64 });
  });

  test.each([
    ["tff", "mp4", "h264"],
    ["bff", "mkv", "h264"],
    ["tff", "mkv", "ffv1"],
    ["bff", "mov", "prores"],
  ])("%s fields are coded in %s with %s", async (order, container, codec) => {
    const result = await rendered(`FFVideoSource("${order}.mp4")`, container, codec);
    expect(result.warnings).toBe("");
    expect(result.video.field_order[0]).toBe(order[0]);
    expect(pictures(result).map((frame) => [frame.interlaced_frame, frame.top_field_first])).toEqual(
      Array(20).fill([1, Number(order === "tff")]),
    );
  });

  test("what a codec or a container cannot hold is warned of", async () => {
    const { warnings, video } = await rendered('FFVideoSource("tff.mp4").propSet("Rotation", 90)', "mkv", "vp9");
    expect(warnings).toMatch(/turned 90° clockwise, and MKV/);
    expect(warnings).toMatch(/vp9 has no interlaced coding/);
    expect(video.field_order).toBe("tb");
  });

  test.each([
    ["mp4", "h264"],
    ["mkv", "hevc"],
    ["mov", "prores"],
    ["webm", "vp9"],
  ])("a variable rate keeps its timestamps in %s with %s", async (container, codec) => {
    const result = await rendered('FFVideoSource("vfr.mkv").Invert()', container, codec);
    expect(result.warnings).toBe("");
    expect(timesOf(result)).toEqual(Array.from({ length: 60 }, (_, n) => (n < 30 ? 20 * n : 100 * n - 2400) / 1000));
    expect(timesOf(result)).toEqual(timesOf(probe(folder, "vfr.mkv", "-show_frames")));
  });

  test.each([
    ["last", "mkv", "ffv1", 2.6],
    ["Trim(5, 20) ++ Trim(35, 0)", "mp4", "h264", 16 * 0.02 + 15 * 0.1],
    ["Trim(28, 33) ++ BlankClip(last, length=0) ++ Trim(48, 52)", "webm", "vp9", 2 * 0.02 + 6 * 0.1],
  ])("a flash and a beep coincide after %s in %s", async (edit, container, codec, second) => {
    const result = await rendered(`FFmpegSource2("vfr.mkv", atrack=-1)\n${edit}`, container, codec);
    const luma = ffmpeg(folder, `-i ${result.name} -an -fps_mode passthrough -s 1x1 -pix_fmt gray -f rawvideo -`);
    expect(timesOf(result)[luma.findIndex((value) => value > 128)]).toBeCloseTo(second, 3);
    const samples = ffmpeg(folder, `-copyts -i ${result.name} -af aresample=async=1:first_pts=0 -f u8 -`);
    expect(samples.findIndex((value) => Math.abs(value - 128) > 64) / 48_000).toBeCloseTo(second, 2);
  });

  test("frames that have lost their times are warned of", async () => {
    const { warnings } = await rendered('FFVideoSource("vfr.mkv").SelectEven()', "mkv", "ffv1");
    expect(warnings).toMatch(/variable-rate source.*fpsnum and fpsden/);
  });

  test.each([
    [4, 0x33, "mkv", "flac", "quad"],
    [4, 0x107, "mkv", "flac", "4.0"],
    [4, 0x33, "mov", "pcm", "quad"],
    [6, 0x60f, "mp4", "aac", "5.1"],
    [3, 0x7, "mkv", "opus", "3.0"],
  ])("%i channels with the mask %i in %s with %s are %s", async (channels, mask, container, sound, layout) => {
    const script = `BlankClip(length=12, width=64, height=64, channels=${channels}).SetChannelMask(true, ${mask})`;
    const { audio, warnings } = await rendered(script, container, "h264", ` --audio-codec ${sound}`);
    expect([audio.channel_layout, warnings]).toEqual([layout, ""]);
  });

  return folder;
}

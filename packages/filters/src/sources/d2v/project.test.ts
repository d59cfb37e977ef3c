import { Fault } from "@framefarm/script";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseProject } from "./project.ts";

const TEXT = `DGIndexProjectFile16
2
C:\\a b\\x=1.ts
two.ts

Stream_Type=2
MPEG2_Transport_PID=1e1,1e2,1e1
Transport_Packet_Size=188
MPEG_Type=2
iDCT_Algorithm=6
YUVRGB_Scale=1
Luminance_Filter=-3,4
Clipping=2,4,6,8
Aspect_Ratio=4:3
Picture_Size=720x480
Field_Operation=0
Frame_Rate=29970 (30000/1001)
Location=0,0,1,7a2f

d00 6 0 376 0 0 0 d3 20
b00 1 1 5000000000 1 0 0 71 92 ff

FINISHED  50.00% FILM
`;
const parse = (text) => parseProject({ name: "a.d2v", text });

test("a project gives its files, settings, GOPs and flags", () => {
  expect(parse(TEXT)).toMatchObject({
    files: ["C:\\a b\\x=1.ts", "two.ts"],
    pid: 0x1e1,
    luminance: { gamma: -3, offset: 4 },
    clipping: { left: 2, right: 4, top: 6, bottom: 8 },
    gops: [
      { closed: true, matrix: 6, file: 0, position: 376, skip: 0, first: 0, length: 2 },
      { closed: false, matrix: 1, file: 1, position: 5e9, skip: 1, first: 2, length: 2 },
    ],
    pictures: [
      { type: 1, progressive: true, topFieldFirst: true, repeatsField: true, progressiveSequence: false },
      { type: 2, progressive: false, topFieldFirst: false, repeatsField: false },
      { type: 3, progressive: true, topFieldFirst: false, repeatsField: true, progressiveSequence: true },
      { type: 1, progressive: false, topFieldFirst: true, repeatsField: false },
    ],
  });
});

test.each([
  ["1:1", 3, 2],
  ["", 3, 2],
  ["2.21:1", 221, 100],
  ["4:3,525", 4, 3],
  ["0.7500", 2, 1],
])("Aspect_Ratio=%s shows 720x480 as %i:%i", (written, num, den) => {
  expect(parse(TEXT.replace("4:3", written)).displayAspect).toEqual({ num, den });
});

test.each([
  ["DGIndexProjectFile16", "RIFF", /"a.d2v" is not a DGIndex project/],
  ["File16", "File13", /version 13, not 16: index the video again/],
  ["File16", "File42", /H.264; use FFVideoSource/],
  ["\n2\n", "\n3\n", /line 2: this is not the number of files/],
  ["30000/1001", "30000/0", /line 17: Frame_Rate cannot have this value/],
  ["Clipping", "Cropping", /without Clipping/],
  ["b00 1 1", "b00 1 2", /line 21: there is no file number 2/],
  ["d3 20", "d3 2g", /line 20: this does not describe a GOP/],
  [" ff", "", /line 22: the list of frames stops without its end mark/],
])("%j changed to %j is refused", (from, to, message) => {
  expect(() => parse(TEXT.replace(from, to))).toThrow(message);
});

test("any damage gives a project or a Fault", () => {
  const property = fc.property(fc.nat(TEXT.length), fc.nat(400), fc.string(), (at, lost, added) => {
    try {
      expect(parse(TEXT.slice(0, at) + added + TEXT.slice(at + lost)).pictures.length).toBeGreaterThan(0);
    } catch (error) {
      expect(error).toBeInstanceOf(Fault);
    }
  });
  fc.assert(property, { numRuns: 1000 });
});

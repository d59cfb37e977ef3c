import { expect, test } from "vitest";
import { weightsFolder } from "../../../../../tests/support/nnedi3-weights.ts";
import { clipOf, evaluate, firstFrame, withScript } from "../../../../../tests/support/scripts.ts";

const [WIDTH, HEIGHT] = [48, 32];
const SUBSAMPLING = { YUV420P16: [2, 2], YUV422P16: [2, 1], YUV444P16: [1, 1] };

/** Where a sample stands, in luma samples from the picture's corner. */
function position(type, mpeg2, plane, x, y) {
  const [columns, rows] = plane === 0 ? [1, 1] : SUBSAMPLING[type];
  return [x * columns + (mpeg2 ? 0.5 : columns / 2), (y + 0.5) * rows];
}

/** Each interpolator reproduces a ramp, so a sample's value tells where in the source it lies. */
function displacements(type, call, axis) {
  const mpeg2 = !call.includes("MPEG1");
  const Ramp = clipOf(type, WIDTH, HEIGHT, (x, y, plane) => 20_000 + 512 * position(type, mpeg2, plane, x, y)[axis]);
  const measure = ({ video, planes }) =>
    planes().map((samples, plane) => {
      const [columns, rows] = plane === 0 ? [1, 1] : SUBSAMPLING[type];
      const [width, height] = [video.width / columns, video.height / rows];
      const scale = [WIDTH / video.width, HEIGHT / video.height][axis];
      const errors = [0, 1, 2, 3].map((i) => {
        const [x, y] = [width / 2 - (i & 1), height / 2 - (i >> 1)];
        return (samples[y * width + x] - 20_000) / 512 - scale * position(type, mpeg2, plane, x, y)[axis];
      });
      return errors.reduce((sum, error) => sum + error) / 4;
    });
  return withScript(`Ramp.${call}`, measure, { given: { Ramp } });
}

const CENTRED = [
  'ResizeX(20, 72, kernel="Bilinear")',
  'edi_rpow2(2, edi="eedi3", cshift="Spline36")',
  'edi_rpow2(4, 2, edi="eedi3", cshift="CatRom", fwidth=120, fheight=40, bordfix=true)',
  'edi_rpow2(1, 4, edi="eedi2", cshift="Spline36")',
  'xaa(mode="di2 eedi3", mask=0, chroma=1)',
  'xaa(72, 20, mode="dih eedi3 Spline36", csharp=1, mask=0, chroma=1)',
  'xaa(mode="null", uscl="eedi3", mask=0, chroma=1)',
  'xaa(-1, -1, 1.5, mode="dr eedi3", uscl="eedi3", mask=0, chroma=1)',
  'xaa(144, 64, mode="di SangNom2", uscl="eedi3", mask=0, chroma=0)',
];

test.each(CENTRED)("%s leaves luma and chroma in place", (call) => {
  const cases = [
    ["YUV420P16", call],
    ["YUV420P16", call.replace(/\)$/, ', cplace="MPEG1")')],
    ["YUV444P16", call],
  ];
  for (const [type, placed] of cases) {
    for (const axis of [0, 1]) {
      for (const shift of displacements(type, placed, axis))
        expect(Math.abs(shift), `${type} ${placed}`).toBeLessThan(0.04);
    }
  }
});

test.each([
  // Half an output sample, which is 1/8 of a source sample.
  ["YUV444P16", "", 0, [1 / 8, 1 / 8]],
  // The first column stays, which is 3/2 output samples.
  ["YUV422P16", "", 0, [3 / 8, 3 / 8]],
  ["YUV420P16", "", 1, [1 / 8, 1 / 8]],
  ["YUV420P16", ", c420fix=false", 1, [1 / 8, 1 / 4]],
])("without cshift, edi_rpow2 shifts %s%s on axis %i by %j", (type, more, axis, expected) => {
  const shifts = displacements(type, `edi_rpow2(4, edi="eedi3"${more})`, axis);
  for (const [plane, shift] of expected.entries()) expect(Math.abs(shifts[plane] - shift)).toBeLessThan(0.03);
});

const Rings = clipOf("YV24", 16, 12, (x, y, plane) => 100 + 90 * Math.sign(Math.sin(Math.hypot(x + plane, y))));
const run = (script) => firstFrame(script, { given: { Rings }, folder: weightsFolder() });

test.each([
  ['nnedi3", nns=0, qual=2', "nnedi3(1, true, nsize=0, nns=0, qual=2)"],
  ['nnedi3ocl", nns=0', "nnedi3ocl(1, true, nsize=0, nns=0)"],
  ['eedi2", maxd=4', "EEDI2(field=1, maxd=4)"],
  ['eedi3", mclip=Rings.Invert().mt_binarize(u=3, v=3)', "eedi3(1, true, mclip=Rings.Invert().mt_binarize(u=3, v=3))"],
  ['eedi3", sclip="nnedi3", sclip_params="nns=0"', "eedi3(1, true, sclip=Rings.nnedi3(1, true, nns=0))"],
])('edi_rpow2(edi="%s) is %s', (args, call) => {
  expect(run(`Rings.edi_rpow2(1, 2, bordfix=false, edi="${args})`)).toEqual(run(`Rings.${call}`));
});

test("edi_rpow2 stacks RGB as three grey frames", () => {
  const enlarged = 'Rings.ConvertToRGB24().edi_rpow2(edi="eedi3"';
  const [green] = run(`${enlarged})`);
  expect(run(`${enlarged}, lsb=true).Trim(1, -1)`)).toEqual([[...green, ...green.map(() => 0)]]);
});

test.each([
  ["3", /rfactorX must be a power of 2/],
  ['edi="eedi3", cshift="Spline36", fwidth=33', /fwidth must be even/],
  ['edi="eedi3", mclip=BlankClip()', /mclip must be YUV/],
  ['edi="eedi3", sclip_params="nns"', /sclip_params must list/],
  ['edi="eedi3", mdis=-1', /edi_rpow2: eedi3: mdis must be/],
])("edi_rpow2(%s) is refused", (args, message) => {
  expect(() => evaluate(`BlankClip(pixel_type="YV12").edi_rpow2(${args})`)).toThrow(message);
});

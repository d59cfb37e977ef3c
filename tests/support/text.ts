import { expect } from "vitest";
import { folderWith } from "./folders.ts";
import { withScript } from "./scripts.ts";

/** A bitmap font whose one letter, A, fills its cell of 4x4 pixels. */
export const BLOCK_FONT = `STARTFONT 2.1
FONT block
SIZE 4 72 72
FONTBOUNDINGBOX 4 4 0 0
STARTPROPERTIES 6
FAMILY_NAME "Block"
PIXEL_SIZE 4
FONT_ASCENT 4
FONT_DESCENT 0
CHARSET_REGISTRY "ISO10646"
CHARSET_ENCODING "1"
ENDPROPERTIES
CHARS 1
STARTCHAR A
ENCODING 65
SWIDTH 1000 0
DWIDTH 4 0
BBX 4 4 0 0
BITMAP
F0
F0
F0
F0
ENDCHAR
ENDFONT
`;

const folder = folderWith({ "block.bdf": BLOCK_FONT });

/** The box around what `filters` light up on a black frame of 400x300, between two of its rows. */
export function inkOf(filters, { rows: [from, to] = [0, 300], ...options } = {}) {
  const [green] = withScript(`BlankClip(1, 400, 300, "RGBP").${filters}`, ({ planes }) => planes(), {
    folder,
    ...options,
  });
  const box = { left: 400, top: 300, right: 0, bottom: 0 };
  for (let i = from * 400; i < to * 400; i++) {
    if (green[i] === 0) continue;
    const [x, y] = [i % 400, Math.floor(i / 400)];
    Object.assign(box, {
      left: Math.min(box.left, x),
      top: Math.min(box.top, y),
      right: Math.max(box.right, x + 1),
      bottom: y + 1,
    });
  }
  return box;
}

export function expectSamePicture(script, model, n = 0, options = {}) {
  const [a, b] = [script, model].map((text) =>
    withScript(text, ({ planes }) => Buffer.concat(planes(n).map((plane) => new Uint8Array(plane.buffer))), options),
  );
  expect(a.equals(b), `${script} looks like ${model}`).toBe(true);
}

import cssColors from "color-name";

/** The levels of color_gray10 to color_gray90, which are not exact tenths. */
const GRAYS = [0x19, 0x32, 0x4b, 0x65, 0x7f, 0x98, 0xb1, 0xca, 0xe4];

const colors: Readonly<Record<string, readonly [red: number, green: number, blue: number]>> = {
  ...cssColors,
  ...Object.fromEntries(GRAYS.map((level, i) => [`gray${10 * (i + 1)}`, [level, level, level] as const])),
  // So spelled in AviSynth+.
  mediumslatenlue: cssColors.mediumslateblue,
};

/** The globals of colors_rgb.avsi, which AviSynth+ loads by itself, as $RRGGBB. */
export const COLOR_CONSTANTS: readonly (readonly [string, bigint])[] = Object.entries(colors).map(
  ([name, [red, green, blue]]) => [`color_${name}`, BigInt((red << 16) | (green << 8) | blue)],
);

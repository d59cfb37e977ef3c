import type { FilterCall, FilterHost } from "@framefarm/core";
import { addon, type FontDescription, type FontFile, type FontQuery } from "@framefarm/native";
import { Fault } from "@framefarm/script";
import type { TextStyle } from "./text-style.ts";

export interface Face extends Omit<FontDescription, "characters"> {
  readonly file: FontFile;
  readonly characters: ReadonlySet<number>;
}

const [SANS, SERIF, MONO] = ["Liberation Sans", "Liberation Serif", "Liberation Mono"];

/** These stand in even where the original is installed, so that all workers draw the same. */
const STAND_INS = new Map([
  ...["arial", "helvetica", "sans", "sans-serif"].map((name) => [name, SANS] as const),
  ...["times new roman", "times", "serif"].map((name) => [name, SERIF] as const),
  ...["courier new", "courier", "monospace", "terminus", "info_h"].map((name) => [name, MONO] as const),
]);
const FONT_FILE_NAME = /\.(ttf|otf|ttc|otc|bdf)$/i;
const MOST_FACES = 64;

/** The fonts of one open script. */
export class FontShelf {
  private static readonly shelves = new WeakMap<FilterHost, FontShelf>();
  private readonly faces = new Map<string, Face>();
  private readonly searches = new Map<string, FontFile | undefined>();
  /** From files that the script has named. */
  private readonly loaded = new Set<Face>();

  private constructor(private readonly host: FilterHost) {}

  static of(host: FilterHost): FontShelf {
    const shelf = FontShelf.shelves.get(host) ?? new FontShelf(host);
    FontShelf.shelves.set(host, shelf);
    return shelf;
  }

  choose({ font, fontFile, bold, italic }: TextStyle, call: FilterCall): Face {
    const own = [fontFile, FONT_FILE_NAME.test(font) ? font : undefined].flatMap((name) =>
      name ? this.load(name, call.folder) : [],
    );
    const named = [...own, ...this.loaded].filter(({ family }) => family.toLowerCase() === font.toLowerCase());
    const distance = (face: Face): number => 2 * Number(face.italic !== italic) + Number(face.bold !== bold);
    const [fromFile] = (named.length > 0 ? named : own).sort((a, b) => distance(a) - distance(b));
    const face = fromFile ?? this.installed({ family: STAND_INS.get(font.toLowerCase()) ?? font, bold, italic });
    if (face) return face;

    const substitute = this.installed({ family: SANS, bold, italic });
    if (!substitute) throw new Fault(`there is no font "${font}"; install fonts-liberation, or name a font file`);
    this.host.warn(`there is no font "${font}", so ${SANS} is used; give its file as font or font_filename`);
    return substitute;
  }

  /** An installed face like `wanted` that has a character which that lacks. */
  fallback(wanted: Face, { bold, italic }: TextStyle, character: number): Face | undefined {
    const face = this.installed({ family: wanted.family, bold, italic, character });
    if (!face) this.host.warn("some characters are in no installed font and show as boxes; name a font that has them");
    return face;
  }

  private installed(query: FontQuery): Face | undefined {
    const key = JSON.stringify(query);
    if (!this.searches.has(key)) this.searches.set(key, this.host.surroundings.findFont(query));
    const file = this.searches.get(key);
    return file && this.open(file, file.path);
  }

  private load(written: string, folder: string): Face[] {
    const path = this.host.files.require(written, folder).diskPath;
    const length = Math.min(this.open({ path, index: 0 }, written).faces, MOST_FACES);
    const faces = Array.from({ length }, (_, index) => this.open({ path, index }, written));
    // What a run-time script has loaded depends on the frames before, which differ from chunk to chunk.
    if (!this.host.runTime.activity) for (const face of faces) this.loaded.add(face);
    return faces;
  }

  private open(file: FontFile, name: string): Face {
    const key = `${file.index} ${file.path}`;
    const face = this.faces.get(key) ?? describe(file, name);
    this.faces.set(key, face);
    return face;
  }
}

function describe(file: FontFile, name: string): Face {
  try {
    const description = addon().describeFont(file);
    return { ...description, file, characters: new Set(description.characters) };
  } catch (error) {
    throw new Fault(`"${name}" cannot be used as a font: ${error instanceof Error ? error.message : error}`);
  }
}

// Lines up a project's pictures with those of the stream, of which it may cover any range.

import type { MpegSurvey } from "@framefarm/native";
import { Fault } from "@framefarm/script";
import { type Gop, PictureType, type Project } from "./project.ts";

/** Indexers and libav may place a picture in neighbouring packs of a program stream. */
const PACK_BYTES = 2048;

export function mismatch(project: Project, problem: string): Fault {
  return new Fault(`"${project.name}" does not match its video: ${problem}; index the video again`);
}

/** For each of the project's pictures, its number in the survey. */
export function align(project: Project, { types, positions, partSizes }: MpegSurvey): number[] {
  const partStarts = [0];
  for (const size of partSizes) partStarts.push((partStarts.at(-1) ?? 0) + size);
  const positionOf = ({ file, position }: Gop): number => (partStarts[file] ?? 0) + position;
  const intra = [...types.keys()].filter((coded) => types[coded] === PictureType.I);
  const places = intra.map((coded) => positions[coded] ?? 0);

  const aligned: number[] = [];
  let key = nearest(places, positionOf(project.gops[0])) + project.gops[0].skip;
  for (const gop of project.gops) {
    const refuse = (problem: string): Fault => mismatch(project, `the GOP of line ${gop.line} ${problem}`);
    if (gop.position >= (partSizes[gop.file] ?? 0)) throw refuse(`lies past the end of "${project.files[gop.file]}"`);
    const position = positionOf(gop);
    // A position names a packet of the container, so all that is certain is that it lies between the neighbours'.
    const [low, high] = [(places[key - 1] ?? 0) - PACK_BYTES, (places[key + 1] ?? Infinity) + PACK_BYTES];
    const start = intra[key];
    if (start === undefined || position < low || position > high) throw refuse(`is not at byte ${gop.position}`);
    const shown = displayOrder(types, start, Math.min(start + gop.length, types.length));
    const listed = project.pictures.slice(gop.first, gop.first + gop.length).map(({ type }) => type);
    const [expected, found] = [spell(listed), spell(shown.map((coded) => types[coded] ?? 0))];
    if (expected !== found) throw refuse(`should be ${expected}, but is ${found}`);
    for (const coded of shown) aligned.push(coded);
    while ((intra[key] ?? Infinity) < start + gop.length) key++;
  }
  return aligned;
}

function spell(types: readonly number[]): string {
  return types.map((type) => "?IPB"[type] ?? "?").join("");
}

/** The first of the closest. */
function nearest(places: readonly number[], position: number): number {
  const distance = (i: number): number => Math.abs((places[i] ?? Infinity) - position);
  return places.reduce((best, _, i) => (distance(i) < distance(best) ? i : best), 0);
}

/** An I- or P-frame is shown after the B-frames that are stored behind it. */
function displayOrder(types: Uint8Array, start: number, end: number): number[] {
  const shown: number[] = [];
  let reference = start;
  for (let coded = start + 1; coded < end; coded++) {
    shown.push(types[coded] === PictureType.B ? coded : reference);
    if (types[coded] !== PictureType.B) reference = coded;
  }
  return [...shown, reference];
}

// Which of a project's pictures each frame of the clip shows.

import type { Fraction } from "@framefarm/core";
import { scaledRate } from "../../timeline/scaled-rate.ts";
import { asFilm, type FieldSources, pulledDown } from "../pulldown.ts";
import { type CodedPicture, FieldOperation, type Project } from "./project.ts";

export class Playback {
  /** What the field operation asks for. */
  readonly listed: FieldSources;
  /** The same, with the first whole frame in place of those that need an orphan. */
  readonly shown: FieldSources;
  readonly fps: Fraction;
  readonly topFieldFirst: boolean;

  constructor(
    readonly project: Project,
    readonly fieldOperation: number,
    orphans: number,
  ) {
    const { pictures, fps } = project;
    const flagsOf = (n: number): CodedPicture => this.picture(n);
    const all = [...pictures.keys()];
    if (fieldOperation === FieldOperation.honour) this.listed = pulledDown(all.length, flagsOf);
    else if (fieldOperation === FieldOperation.film) this.listed = asFilm(all.length, flagsOf);
    else this.listed = { top: all, bottom: all };

    const { top, bottom } = this.listed;
    const whole = top.findIndex((picture, n) => Math.min(picture, bottom[n] ?? 0) >= orphans);
    const mend = (field: readonly number[]): number[] =>
      field.map((_, n) => (whole < 0 ? orphans : (field[Math.max(n, whole)] ?? orphans)));
    this.shown = { top: mend(top), bottom: mend(bottom) };

    const share = (operation: number): number => (operation === FieldOperation.film ? 4 : 5);
    this.fps = scaledRate(fps, share(fieldOperation), share(project.fieldOperation));
    this.topFieldFirst = pictures[0].topFieldFirst;
  }

  picture(number: number): CodedPicture {
    return this.project.pictures[number] ?? this.project.pictures[0];
  }

  /** The picture that describes frame `n`: the later of its two. */
  numberAt(n: number): number {
    return Math.max(this.shown.top[n] ?? 0, this.shown.bottom[n] ?? 0);
  }

  pictureAt(n: number): CodedPicture {
    return this.picture(this.numberAt(n));
  }

  /** Whether frame `n` ends a cycle of four pictures, or starts the project with one, that repeat a field by turns. */
  isFilm(n: number): boolean {
    const start = Math.max(0, this.numberAt(n) - 3);
    const repeats = this.project.pictures.slice(start, start + 4).map(({ repeatsField }) => repeatsField);
    return repeats.length === 4 && repeats.every((repeat, i) => repeat !== repeats[i - 1]);
  }
}

/** The results of a script's passes over whole tracks, in the order in which its filters were made. */
export type FoundValues = readonly (readonly number[])[];

/**
 * What filters learn from a whole track, such as Normalize's peak. Where only the sound needs it, a job's one sound
 * task makes the pass. Where frames may need it, the probe does, and every other task is given the result.
 */
export class Findings {
  /** Set by filters that draw sound, or a finding. */
  neededByFrames = false;
  private readonly enrolled: (() => readonly number[])[] = [];
  private loading = true;

  constructor(private readonly given: FoundValues = []) {}

  /** The result of `find`, which is called at most once, and only when that result is wanted. */
  enrol(find: () => readonly number[]): () => readonly number[] {
    // A filter made by a run-time script has no number that all processes agree on.
    let found = this.loading ? this.given[this.enrolled.length] : undefined;
    const result = (): readonly number[] => {
      found ??= find();
      return found;
    };
    if (this.loading) this.enrolled.push(result);
    return result;
  }

  endLoading(): void {
    this.loading = false;
  }

  /** Makes every pass that has not been made. */
  findAll(): FoundValues {
    return this.enrolled.map((result) => result());
  }
}

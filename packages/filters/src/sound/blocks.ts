import type { Audio, AudioParts } from "@framefarm/core";

/** Enough for a few readers at different places, each of which may straddle two blocks. */
const KEPT_BLOCKS = 6;

/**
 * Serves sound from blocks of `length` samples. Their bounds do not depend on what is asked for, so neither does the
 * rounding within them.
 */
export function fillFromBlocks(
  channels: number,
  length: number,
  compute: (index: number) => Float32Array,
): AudioParts["fill"] {
  const kept = new Map<number, Float32Array>();
  const blockAt = (index: number): Float32Array => {
    const block = kept.get(index) ?? compute(index);
    kept.delete(index);
    kept.set(index, block);
    const [oldest = index] = kept.keys();
    if (kept.size > KEPT_BLOCKS) kept.delete(oldest);
    return block;
  };
  return (into, start) => {
    for (let done = 0; done < into.length; ) {
      const sample = start + done / channels;
      const offset = (sample % length) * channels;
      const count = Math.min(length * channels - offset, into.length - done);
      into.set(blockAt(Math.floor(sample / length)).subarray(offset, offset + count), done);
      done += count;
    }
  };
}

/** `audio` holds floats. */
export function readFloats(audio: Audio, start: number, count: number): Float32Array {
  const block = new Float32Array(count * audio.channels);
  audio.fill(block, start);
  return block;
}

/** How many of 0 to `count` - 1 pass a test that, once it fails, fails for all later ones. */
export function countPassing(count: number, passes: (i: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

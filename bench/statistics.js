/** @param {number[]} values */
export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/**
 * The median of what `measure` gives in `count` runs.
 * @param {number} count
 * @param {() => Promise<number>} measure
 */
export async function medianOf(count, measure) {
  const values = [];
  while (values.length < count) values.push(await measure());
  return median(values);
}

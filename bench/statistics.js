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

/** @param {number[]} values */
export function geometricMean(values) {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/**
 * The item with the largest ratio.
 * @param {{name: string, ratio: number}[]} items
 */
export function worst(items) {
  return items.toSorted((a, b) => b.ratio - a.ratio)[0] ?? { name: "no run", ratio: NaN };
}

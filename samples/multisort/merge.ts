/** Up to this many values are merged in one pass, without a search for where to split them. */
const SHORT_MERGE = 2048;

/** The first index in the sorted `from[start..end)` whose value is not below `value`. */
function lowerBound(from: Int32Array, start: number, end: number, value: number): number {
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (from[middle] < value) start = middle + 1;
    else end = middle;
  }
  return start;
}

/** Merges the sorted runs `from[a..aEnd)` and `from[b..bEnd)` into `to`, starting at index `at`. */
export function merge(
  to: Int32Array,
  at: number,
  from: Int32Array,
  a: number,
  aEnd: number,
  b: number,
  bEnd: number,
): void {
  if (aEnd - a + (bEnd - b) <= SHORT_MERGE) return mergeDirectly(to, at, from, a, aEnd, b, bEnd);
  if (aEnd - a < bEnd - b) return merge(to, at, from, b, bEnd, a, aEnd);

  // The longer run's median splits both runs into a low and a high part, which merge independently.
  const aSplit = (a + aEnd) >>> 1;
  const bSplit = lowerBound(from, b, bEnd, from[aSplit]);
  /** @task */
  merge(to, at, from, a, aSplit, b, bSplit);
  /** @task */
  merge(to, at + (aSplit - a) + (bSplit - b), from, aSplit, aEnd, bSplit, bEnd);
  /** @taskwait */
}

function mergeDirectly(
  to: Int32Array,
  at: number,
  from: Int32Array,
  a: number,
  aEnd: number,
  b: number,
  bEnd: number,
): void {
  while (a < aEnd && b < bEnd) to[at++] = from[a] <= from[b] ? from[a++] : from[b++];
  while (a < aEnd) to[at++] = from[a++];
  while (b < bEnd) to[at++] = from[b++];
}

/** Repeatable numbers in [0, 1), from a linear congruential generator. */
export function randomSource(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** `length` repeatable numbers in [-1, 1). */
export function randomValues(length: number, seed: number): Float64Array {
  const random = randomSource(seed);
  return new Float64Array(length).map(() => 2 * random() - 1);
}

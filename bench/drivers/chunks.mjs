// What the worker_threads and piscina baselines have in common.

/** Moves each typed array of `data` to shared memory, once and untimed: the baselines never copy. */
export function share(data) {
  if (ArrayBuffer.isView(data)) {
    const copy = new data.constructor(new SharedArrayBuffer(data.byteLength));
    copy.set(data);
    return copy;
  }
  if (typeof data !== 'object') return data;
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, share(value)]));
}

export const sharedCounter = () => new Int32Array(new SharedArrayBuffer(64));

/**
 * Returns the function with which one thread does its part of a loop: chunks taken from the counter `next`, or,
 * where the peer names no chunk size, one equal block.
 */
export function partOf({ loop, kernel }, { data, next, threads }) {
  const { count, chunk } = loop(data);
  if (chunk === undefined) {
    const edge = (thread) => Math.floor((count * thread) / threads);
    return (thread, call) => kernel(data, edge(thread), edge(thread + 1), call);
  }
  return (thread, call) => {
    for (let from; (from = Atomics.add(next, 0, chunk)) < count;)
      kernel(data, from, Math.min(from + chunk, count), call);
  };
}

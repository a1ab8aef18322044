/** A hash of the array's bits, taken as 32-bit words. drivers/serve.h has the same in C. */
export function digest(array: ArrayBufferView): number {
  const words = new Int32Array(array.buffer, array.byteOffset, array.byteLength / 4);
  let hash = 1;
  for (let i = 0; i < words.length; i++) {
    hash = Math.imul(hash ^ words[i], 16777619);
    hash ^= hash >>> 15;
  }
  return hash >>> 0;
}

console.log('esm-kit loaded');
export const cube = (x) => x ** 3;
export const deepSum = (value) =>
  typeof value === 'number' ? value : Object.values(value).reduce((sum, inner) => sum + deepSum(inner), 0);
export class KitError extends Error {}
export class Counter {
  #count = 0;
  next() {
    return this.#count++;
  }
}
export default function half(x) {
  return x / 2;
}

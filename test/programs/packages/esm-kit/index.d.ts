export function cube(x: number): number;
export function deepSum(value: unknown): number;
export class KitError extends Error {}
export class Counter {
  next(): number;
}
export default function half(x: number): number;

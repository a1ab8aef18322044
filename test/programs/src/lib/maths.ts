export { createHash as hasher } from 'node:crypto';

export const MODULUS = 1009;
export let offset = 0;
export const CHUNK = 3;
export const enum Sign {
  Minus = -1,
  Plus = 1,
}
export enum Colour {
  Red = 'red',
  Blue = 'blue',
}

export function setOffset(value: number): void {
  offset = value;
}
export function isEven(n: number): boolean {
  return n === 0 || isOdd(n - 1);
}
export function isOdd(n: number): boolean {
  return n !== 0 && isEven(n - 1);
}
export const makeScaler = (by: number) => (x: number) => x * by + offset;
export function longer(a: string, b: string): string {
  return b.length > a.length ? b : a;
}
export default function (x: number): number {
  return (x * x) % MODULUS;
}

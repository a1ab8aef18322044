import { randomSource } from '../lib/random.js';

/** Dark and light squares, 32 pixels wide. */
export function chessboard(width: number, height: number): Uint8Array {
  return new Uint8Array(width * height).map((_, at) => (((at % width) ^ Math.floor(at / width)) & 32 ? 192 : 64));
}

export function addNoise(picture: Uint8Array): Uint8Array {
  const random = randomSource(1);
  return picture.map((grey) => grey + Math.floor(random() * 41) - 20);
}

/** The mean difference between two pictures, in grey levels. */
export function distance(a: Uint8Array, b: Uint8Array): number {
  return a.reduce((sum, grey, at) => sum + Math.abs(grey - b[at]), 0) / a.length;
}

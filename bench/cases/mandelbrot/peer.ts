import { escapeTime } from '../../../samples/mandelbrot/mandelbrot.js';
import type { Data } from './work.js';

export const loop = ({ height }: Data) => ({ count: height, chunk: 1 });

export function kernel({ times, width, height, view, limit }: Data, from: number, to: number): void {
  const pitch = view.span / width;
  const left = view.re - view.span / 2;
  const top = view.im + (pitch * height) / 2;
  for (let row = from; row < to; row++) {
    for (let column = 0; column < width; column++) {
      times[row * width + column] = escapeTime(left + column * pitch, top - row * pitch, limit);
    }
  }
}

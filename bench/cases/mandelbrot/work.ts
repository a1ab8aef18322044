import { mandelbrot, type View } from '../../../samples/mandelbrot/mandelbrot.js';
import { digest } from '../../lib/digest.js';

export type Data = ReturnType<typeof create>;

export function create({ width, height, limit, ...view }: View & { width: number; height: number; limit: number }) {
  return { times: new Float32Array(width * height), width, height, view, limit };
}

export const reset = ({ times }: Data) => times.fill(0);
export const run = ({ times, width, height, view, limit }: Data) => mandelbrot(times, width, height, view, limit);
export const checksum = ({ times }: Data) => digest(times);

import { denoise } from '../../../samples/denoise/denoise.js';
import { addNoise, chessboard } from '../../../samples/denoise/picture.js';
import { digest } from '../../lib/digest.js';

export type Data = ReturnType<typeof create>;

export function create({ width, height }: { width: number; height: number }) {
  return { output: new Uint8Array(width * height), input: addNoise(chessboard(width, height)), width, height };
}

export const reset = ({ output }: Data) => output.fill(0);
export const run = ({ output, input, width, height }: Data) => denoise(output, input, width, height);
export const checksum = ({ output }: Data) => digest(output);

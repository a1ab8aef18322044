import { fft, twiddleFactors } from '../../../samples/fft/fft.js';
import { randomValues } from '../../../samples/lib/random.js';
import { digest } from '../../lib/digest.js';

type Data = ReturnType<typeof create>;

export function create({ points }: { points: number }) {
  const signal = randomValues(2 * points, 1);
  return { spectrum: new Float64Array(signal.length), signal, twiddles: twiddleFactors(points) };
}

export const reset = ({ spectrum }: Data) => spectrum.fill(0);
export const run = ({ spectrum, signal, twiddles }: Data) => fft(spectrum, signal, twiddles);
export const checksum = ({ spectrum }: Data) => digest(spectrum);

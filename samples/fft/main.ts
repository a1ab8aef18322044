// Finds a tone in noise with a fast Fourier transform of 2^exponent points.
// Usage: tsomp run samples/fft/main.ts [exponent]
import { compare } from '../lib/compare.js';
import { randomValues } from '../lib/random.js';
import { sizeArgument } from '../lib/size-argument.js';
import { fft, twiddleFactors } from './fft.js';

const n = 2 ** sizeArgument(21);
const tone = Math.floor(n / 5);
const twiddles = twiddleFactors(n);
const signal = randomValues(2 * n, 1);
for (let k = 0; k < n; k++) {
  signal[2 * k] += Math.cos((2 * Math.PI * tone * k) / n);
  signal[2 * k + 1] += Math.sin((2 * Math.PI * tone * k) / n);
}

console.log(`Fourier transform of ${n} points, with a tone at frequency ${tone}`);
const spectrum = compare(() => {
  const spectrum = new Float64Array(2 * n);
  fft(spectrum, signal, twiddles);
  return spectrum;
});

const strength = (k: number) => Math.hypot(spectrum[2 * k], spectrum[2 * k + 1]);
let strongest = 0;
for (let k = 1; k < n; k++) if (strength(k) > strength(strongest)) strongest = k;
console.log(`Strongest frequency: ${strongest}`);

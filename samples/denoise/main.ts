// Adds noise to a picture, filters it out again, and says how much is left.
// Usage: tsomp run samples/denoise/main.ts [side in pixels]
import { compare } from '../lib/compare.js';
import { sizeArgument } from '../lib/size-argument.js';
import { denoise } from './denoise.js';
import { addNoise, chessboard, distance } from './picture.js';

const side = sizeArgument(1500);
const clean = chessboard(side, side);
const noisy = addNoise(clean);

console.log(`Noise filter, ${side} × ${side} pixels`);
const filtered = compare(() => {
  const filtered = new Uint8Array(noisy.length);
  denoise(filtered, noisy, side, side);
  return filtered;
});

console.log(
  `Noise: ${distance(noisy, clean).toFixed(1)} grey levels before, ${distance(filtered, clean).toFixed(1)} after`,
);

// Draws a corner of the Mandelbrot set into mandelbrot.png.
// Usage: tsomp run samples/mandelbrot/main.ts [width in pixels]
import { writeFileSync } from 'node:fs';
import { compare } from '../lib/compare.js';
import { encodePng } from '../lib/png.js';
import { sizeArgument } from '../lib/size-argument.js';
import { mandelbrot } from './mandelbrot.js';
import { paint } from './paint.js';

const SPIRAL = { re: -0.7779, im: 0.1354, span: 0.0086 };
const LIMIT = 1500;

const width = sizeArgument(1200);
const height = Math.ceil(width * 0.625);

console.log(`Mandelbrot set, ${width} × ${height} pixels, 4 points in each`);
const times = compare(() => {
  const times = new Float32Array(4 * width * height);
  mandelbrot(times, 2 * width, 2 * height, SPIRAL, LIMIT);
  return times;
});

writeFileSync('mandelbrot.png', encodePng(paint(times, 2 * width, 2 * height), width, height));
console.log('Wrote mandelbrot.png');

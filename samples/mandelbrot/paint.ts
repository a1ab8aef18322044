import { INSIDE } from './mandelbrot.js';

/** Colours round a wheel, as red, green and blue. */
const WHEEL = [
  [4, 10, 46],
  [18, 70, 150],
  [90, 180, 225],
  [245, 250, 245],
  [255, 185, 50],
  [190, 65, 25],
  [55, 12, 50],
];

function channelAt(time: number, channel: number): number {
  if (time === INSIDE) return 0;
  const position = Math.log(time) * 3.4 + 1.9;
  const stop = Math.floor(position);
  const from = WHEEL[stop % WHEEL.length][channel];
  const to = WHEEL[(stop + 1) % WHEEL.length][channel];
  return from + (to - from) * (position - stop);
}

/** Turns escape times into RGB pixels. Each pixel averages a 2 × 2 block, which smooths the filaments. */
export function paint(times: Float32Array, width: number, height: number): Uint8Array {
  const rgb = new Uint8Array((width / 2) * (height / 2) * 3);
  let next = 0;
  for (let row = 0; row < height; row += 2) {
    for (let column = 0; column < width; column += 2) {
      const corner = row * width + column;
      const block = [corner, corner + 1, corner + width, corner + width + 1];
      for (let channel = 0; channel < 3; channel++) {
        rgb[next++] = block.reduce((sum, at) => sum + channelAt(times[at], channel), 0) / block.length;
      }
    }
  }
  return rgb;
}

import type { Data } from './work.js';

const SOFTENING = 1e-6;

export const loop = ({ energy }: Data) => ({ count: energy.length, chunk: 16 });

export function kernel({ energy, bodies: { x, y, z, mass } }: Data, from: number, to: number): void {
  for (let i = from; i < to; i++) {
    let potential = 0;
    for (let j = 0; j < i; j++) {
      const dx = x[i] - x[j];
      const dy = y[i] - y[j];
      const dz = z[i] - z[j];
      potential -= mass[j] / Math.sqrt(dx * dx + dy * dy + dz * dz + SOFTENING);
    }
    energy[i] = mass[i] * potential;
  }
}

import { randomSource } from '../lib/random.js';

export interface Bodies {
  x: Float64Array;
  y: Float64Array;
  z: Float64Array;
  mass: Float64Array;
}

/** Keeps the energy of a very close pair finite. */
const SOFTENING = 1e-6;

/** Bodies scattered through the unit cube, with a total mass near 1. */
export function scatter(count: number): Bodies {
  const random = randomSource(1);
  const column = (scale: number) => Float64Array.from({ length: count }, () => random() * scale);
  return { x: column(1), y: column(1), z: column(1), mass: column(2 / count) };
}

/**
 * Sets `energy[i]` to the potential energy between body i and the bodies before it, so each pair counts once.
 * The loop is triangular: its second half holds three quarters of the work.
 */
export function potentialEnergy(energy: Float64Array, { x, y, z, mass }: Bodies): void {
  /** @parallelFor */
  for (let i = 0; i < energy.length; i++) {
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

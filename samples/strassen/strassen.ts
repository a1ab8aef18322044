import { add, multiplyDirectly, quadrants, subtract } from './matrix.js';

/** Up to this side, the additions cost more than the product they save. */
const SMALL_SIDE = 64;

/** Sets `c` to the product of the n × n matrices `a` and `b`, from seven products of half the side. */
export function strassen(c: Float64Array, a: Float64Array, b: Float64Array, n: number): void {
  if (n <= SMALL_SIDE || n % 2 === 1) return multiplyDirectly(c, a, b, n);
  const half = n / 2;
  const [a11, a12, a21, a22] = quadrants(a, n);
  const [b11, b12, b21, b22] = quadrants(b, n);
  const [m1, m2, m3, m4, m5, m6, m7] = Array.from({ length: 7 }, () => new Float64Array(half * half));

  /** @task */
  strassen(m1, add(a11, a22), add(b11, b22), half);
  /** @task */
  strassen(m2, add(a21, a22), b11, half);
  /** @task */
  strassen(m3, a11, subtract(b12, b22), half);
  /** @task */
  strassen(m4, a22, subtract(b21, b11), half);
  /** @task */
  strassen(m5, add(a11, a12), b22, half);
  /** @task */
  strassen(m6, subtract(a21, a11), add(b11, b12), half);
  /** @task */
  strassen(m7, subtract(a12, a22), add(b21, b22), half);
  /** @taskwait */

  for (let row = 0; row < half; row++) {
    for (let column = 0; column < half; column++) {
      const at = row * half + column;
      const top = row * n + column;
      const bottom = top + half * n;
      c[top] = m1[at] + m4[at] - m5[at] + m7[at];
      c[top + half] = m3[at] + m5[at];
      c[bottom] = m2[at] + m4[at];
      c[bottom + half] = m1[at] - m2[at] + m3[at] + m6[at];
    }
  }
}

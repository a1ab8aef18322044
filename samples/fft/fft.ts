// Arrays of complex numbers hold the real and the imaginary part in turn. Indices and counts are of whole numbers.

/** Up to this many butterflies are done in one loop. */
const SHORT_PASS = 1024;

/** The factors e^(−2πik/n) for k below n / 2, which serve every transform of n points. */
export function twiddleFactors(n: number): Float64Array {
  if (!Number.isInteger(Math.log2(n)) || n < 2) throw new RangeError(`${n} points: expected 2, 4, 8, 16…`);
  const twiddles = new Float64Array(n);
  for (let k = 0; k < n / 2; k++) {
    twiddles[2 * k] = Math.cos((2 * Math.PI * k) / n);
    twiddles[2 * k + 1] = -Math.sin((2 * Math.PI * k) / n);
  }
  return twiddles;
}

/** Does butterflies `first` to `end` between the two transforms of `half` points that start at `out[at]`. */
function combine(
  out: Float64Array,
  twiddles: Float64Array,
  at: number,
  half: number,
  first: number,
  end: number,
): void {
  if (end - first > SHORT_PASS) {
    const middle = (first + end) >> 1;
    /** @task */
    combine(out, twiddles, at, half, first, middle);
    /** @task */
    combine(out, twiddles, at, half, middle, end);
    /** @taskwait */
    return;
  }
  const step = twiddles.length / half;
  for (let k = first; k < end; k++) {
    const even = 2 * (at + k);
    const odd = even + 2 * half;
    const cos = twiddles[k * step];
    const sin = twiddles[k * step + 1];
    const re = out[odd] * cos - out[odd + 1] * sin;
    const im = out[odd] * sin + out[odd + 1] * cos;
    out[odd] = out[even] - re;
    out[odd + 1] = out[even + 1] - im;
    out[even] += re;
    out[even + 1] += im;
  }
}

/** Transforms `n` points of `signal`, evenly spread from `from` on, into the `n` that start at `out[at]`. */
function transform(
  out: Float64Array,
  signal: Float64Array,
  twiddles: Float64Array,
  at: number,
  from: number,
  n: number,
): void {
  const stride = signal.length / (2 * n);
  if (n === 2) {
    for (let part = 0; part < 2; part++) {
      const first = signal[2 * from + part];
      const second = signal[2 * (from + stride) + part];
      out[2 * at + part] = first + second;
      out[2 * at + 2 + part] = first - second;
    }
    return;
  }
  const half = n >> 1;
  /** @task */
  transform(out, signal, twiddles, at, from, half);
  /** @task */
  transform(out, signal, twiddles, at + half, from + stride, half);
  /** @taskwait */
  combine(out, twiddles, at, half, 0, half);
}

/** Sets `spectrum` to the discrete Fourier transform of `signal`, by Cooley and Tukey's recursion. */
export function fft(spectrum: Float64Array, signal: Float64Array, twiddles: Float64Array): void {
  transform(spectrum, signal, twiddles, 0, 0, signal.length / 2);
}

/** A rectangle of the complex plane: its centre and its width. */
export interface View {
  re: number;
  im: number;
  span: number;
}

/** The escape time of a point that never escapes. */
export const INSIDE = -1;

/** How many steps of z² + c it takes to escape, with a fraction so that colours show no bands. */
export function escapeTime(re: number, im: number, limit: number): number {
  let x = 0;
  let y = 0;
  for (let step = 0; step < limit; step++) {
    const xx = x * x;
    const yy = y * y;
    if (xx + yy > 65536) return step + 5 - Math.log2(Math.log2(xx + yy));
    y = 2 * x * y + im;
    x = xx - yy + re;
  }
  return INSIDE;
}

/** Fills `times` with each pixel's escape time. Rows differ widely in cost; the loop balances itself. */
export function mandelbrot(times: Float32Array, width: number, height: number, view: View, limit: number): void {
  const pitch = view.span / width;
  const left = view.re - view.span / 2;
  const top = view.im + (pitch * height) / 2;

  /** @parallelFor */
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      times[row * width + column] = escapeTime(left + column * pitch, top - row * pitch, limit);
    }
  }
}

import { computeBound } from '../../harness/rows.mjs';

export default {
  size: { width: 1200, height: 900, limit: 400, re: -0.7, im: 0, span: 3 },
  smoke: { width: 64, height: 48 },
  rows: computeBound('Mandelbrot'),
};

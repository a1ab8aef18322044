import { computeBound } from '../../harness/rows.mjs';

export default {
  size: { width: 1200, height: 900 },
  smoke: { width: 80, height: 48 },
  rows: computeBound('Image filter'),
};

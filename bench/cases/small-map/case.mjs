import { harmless } from '../../harness/rows.mjs';

export default {
  size: { length: 200, calls: 300_000 },
  smoke: { calls: 100 },
  rows: harmless('200 iterations × 300,000 calls, element-wise'),
};

import { harmless } from '../../harness/rows.mjs';

export default {
  size: { length: 8_000_000, calls: 8 },
  smoke: { length: 10_000 },
  rows: harmless('Memory-bound triad, three ordinary 64 MB arrays'),
};

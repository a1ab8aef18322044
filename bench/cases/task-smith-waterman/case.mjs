import { tasks } from '../../harness/rows.mjs';

export default {
  size: { length: 7000, tile: 200 },
  smoke: { length: 700 },
  samples: 9,
  warmups: 6,
  rows: tasks('Smith-Waterman, 7,000 × 7,000 in tiles of 200', 1.75),
};

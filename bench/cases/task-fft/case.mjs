import { tasks } from '../../harness/rows.mjs';

export default {
  size: { points: 2 ** 20 },
  smoke: { points: 2 ** 13 },
  samples: 9,
  warmups: 6,
  rows: tasks('FFT of 2²⁰ points', 1.5),
};

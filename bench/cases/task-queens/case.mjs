import { tasks } from '../../harness/rows.mjs';

export default {
  size: { n: 13 },
  smoke: { n: 8 },
  samples: 7,
  warmups: 2,
  rows: tasks('N-Queens 13', 1.75),
};

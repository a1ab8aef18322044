import { tasks } from '../../harness/rows.mjs';

export default {
  size: { n: 640 },
  smoke: { n: 160 },
  samples: 9,
  warmups: 6,
  rows: tasks('Strassen, 640 × 640', 1.75),
};

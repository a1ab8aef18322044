import { tasks } from '../../harness/rows.mjs';

export default {
  size: { count: 3_000_000 },
  smoke: { count: 20_000 },
  samples: 9,
  warmups: 6,
  rows: tasks('Multisort of 3,000,000 integers', 1.5),
};

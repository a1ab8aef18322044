import { taskVersions } from '../../harness/rows.mjs';

export default {
  size: { count: 24, side: 48 },
  smoke: { count: 8, side: 12 },
  warmups: 6,
  rows: taskVersions('SparseLU, 24 × 24 blocks of 48', { depend: '`depend`', loops: 'dependent loops' }, 1.75),
};

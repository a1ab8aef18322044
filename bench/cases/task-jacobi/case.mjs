import { taskVersions } from '../../harness/rows.mjs';

export default {
  size: { side: 1026, sweeps: 80, tile: 128 },
  smoke: { side: 300, sweeps: 5 },
  warmups: 6,
  rows: taskVersions('Jacobi, 80 sweeps of 1,024 × 1,024', { depend: '`depend`' }),
};

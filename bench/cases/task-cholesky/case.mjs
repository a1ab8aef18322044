import { taskVersions } from '../../harness/rows.mjs';

export default {
  size: { tiles: 18, tile: 64 },
  smoke: { tiles: 6, tile: 16 },
  warmups: 6,
  rows: taskVersions('Cholesky, 18 × 18 tiles of 64', { depend: '`depend`' }, 1.75),
};

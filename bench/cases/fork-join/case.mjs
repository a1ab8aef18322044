import { speedUp } from '../../harness/targets.mjs';
import { openmp, piscina, serial, wholeTeam, workers } from '../../harness/variants.mjs';

export default {
  size: { length: 64, calls: 100_000 },
  smoke: { calls: 20 },
  per: 'calls',
  rows: [
    {
      work: 'Fork-join of 64 iterations, `shared()`, `OMP_DYNAMIC=false`',
      subject: wholeTeam,
      against: [[serial], [openmp, speedUp(1)], [{ ...piscina, size: { calls: 2000 } }, speedUp(100)], [workers]],
    },
  ],
};

import { openmp, piscina, serial, tsomp, workers } from '../../harness/variants.mjs';

export default {
  size: { side: 256, sweeps: 1000 },
  smoke: { side: 32, sweeps: 10 },
  rows: [
    {
      work: '1,000 sweeps of a 256 × 256 stencil, `shared()`',
      subject: tsomp,
      against: [[serial], [workers], [piscina], [openmp]],
    },
  ],
};

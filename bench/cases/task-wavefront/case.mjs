import { speedUp, withinPercent } from '../../harness/targets.mjs';
import { everyTask, openmp, piscinaGraph, serial } from '../../harness/variants.mjs';

export default {
  size: { tasks: 400 ** 2 },
  smoke: { tasks: 100 ** 2 },
  per: 'tasks',
  samples: 9,
  warmups: 6,
  rows: [
    {
      work: 'One task of a 400 × 400 wavefront of cells, no cut-off',
      subject: everyTask,
      against: [[serial], [openmp, withinPercent(100)], [{ ...piscinaGraph, size: { tasks: 150 ** 2 } }, speedUp(20)]],
    },
  ],
};

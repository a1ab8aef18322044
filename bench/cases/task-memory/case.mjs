import { everyTask } from '../../harness/variants.mjs';

export default {
  size: { tasks: 10_000_000 },
  smoke: { tasks: 20_000 },
  metric: 'peakBytes',
  fresh: true,
  samples: 1,
  warmups: 0,
  rows: [
    {
      work: 'Peak memory, 10,000,000 tiny tasks, no cut-off',
      subject: everyTask,
      against: [[{ ...everyTask, label: 'tsomp, 100,000 tasks', size: { tasks: 100_000 } }]],
    },
  ],
};

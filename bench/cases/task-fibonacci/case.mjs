import { tasks } from '../../harness/rows.mjs';
import { speedUp } from '../../harness/targets.mjs';
import { oneThread, serial } from '../../harness/variants.mjs';

export default {
  size: { n: 36 },
  smoke: { n: 20 },
  samples: 9,
  warmups: 6,
  rows: [
    ...tasks('fib(36), a task at every call', 1.4),
    { work: 'fib(36), one thread', subject: oneThread, against: [[serial, speedUp(0.8)]] },
  ],
};

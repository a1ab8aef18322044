import { serial, tsomp } from '../../harness/variants.mjs';

export default {
  size: { count: 20_000, steps: 64 },
  smoke: { count: 200, steps: 20 },
  rows: [{ work: '20,000 class instances, `items[i].field = helper(…)`', subject: tsomp, against: [[serial]] }],
};

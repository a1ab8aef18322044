import { serial, tsomp } from '../../harness/variants.mjs';

export default {
  size: { order: 500 },
  smoke: { order: 24 },
  rows: [{ work: 'Product of 500 × 500 `number[][]` matrices', subject: tsomp, against: [[serial]] }],
};

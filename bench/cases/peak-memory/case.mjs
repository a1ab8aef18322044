import { serial, wholeTeam } from '../../harness/variants.mjs';

// The whole team, because a loop that stays on one thread hands no memory to the others.
const row = (arrays, entry) => ({
  work: `Peak memory, 3,000 loops on new 512 KiB ${arrays} arrays`,
  subject: { ...wholeTeam, entry },
  against: [[{ ...serial, entry }]],
});

export default {
  size: { length: 65_536, calls: 3000 },
  smoke: { length: 1024, calls: 20 },
  metric: 'peakBytes',
  fresh: true,
  samples: 3,
  warmups: 0,
  rows: [row('ordinary', 'work'), row('`shared()`', 'shared')],
};

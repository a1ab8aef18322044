import { bareTspc, compileTime } from '../../harness/compilers.mjs';

export default {
  size: { files: 2000 },
  smoke: { files: 40 },
  samples: 2,
  warmups: 0,
  rows: compileTime('Compile 2,000 files, 200 with directives', [bareTspc]),
};

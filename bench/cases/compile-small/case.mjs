import { bareTspc, compileTime } from '../../harness/compilers.mjs';

export default {
  size: { files: 200 },
  smoke: { files: 20 },
  samples: 5,
  warmups: 1,
  rows: compileTime('Compile 200 files, 20 with directives', [bareTspc]),
};

import { withinMs } from '../../harness/targets.mjs';
import { script } from '../../harness/variants.mjs';

const row = (format, file) => ({
  work: `Whole run of a script with one tiny loop, ${format}`,
  subject: script(`tsomp, ${format}`, 'tsomp', file),
  against: [[script('serial (tsc)', 'serial', file), withinMs(15)]],
});

export default { samples: 31, rows: [row('ESM', 'esm.mjs'), row('CommonJS', 'commonjs.cjs')] };

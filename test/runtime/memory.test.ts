// V8 does not count shared memory, so the runtime has to.
import { expect, test } from 'vitest';
import { Suite } from './suite.js';

const churning = new Suite().program(
  'churning',
  `
  const [kind, loops, length] = [args[0], Number(args[1]), Number(args[2])];
  function isSound(round: number): boolean {
    const size = length + (round % 16) * 64;
    const out = kind === 'shared' ? omp.shared(Float64Array, size) : new Float64Array(size);
    // One write to each page makes it resident.
    /** @parallelFor schedule(static) */
    for (let i = 0; i < size; i += 64) out[i] = round + omp.getThreadNum();
    return out[0] === round && out[size - 64] === round + 1;
  }
  isSound(0);
  const before = process.memoryUsage.rss();
  let [sound, peak] = [0, before];
  for (let round = 0; round < loops; round++) {
    if (isSound(round)) sound++;
    if (round % 10 === 0) peak = Math.max(peak, process.memoryUsage.rss());
  }
  report({ sound, megabytes: (peak - before) / 2 ** 20 });`,
);

// Each run allocates a gigabyte or more in all.
test.each([
  ['ordinary', 4000, 2 ** 15],
  ['shared', 4000, 2 ** 15],
  ['ordinary', 64, 2 ** 21],
  ['shared', 64, 2 ** 21],
])('memory stays flat over fresh %s arrays: %i loops of %i elements', (kind, loops, length) => {
  const { sound, megabytes } = churning.report({ args: [kind, loops, length] });
  expect(sound).toBe(loops);
  expect(megabytes).toBeLessThan(450);
});

// Random loops must compute what their serial build computes. They share one program, since a build is slow.
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { Builds, DEFAULTS, team } from '../programs/builds.js';
import { HELPERS, loops } from './loops.js';

const bodies = fc.sample(loops, { seed: Number(process.env.TSOMP_TEST_SEED ?? 1), numRuns: 200 });

const PROGRAM = `
import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import { stats } from 'tsomp';
${HELPERS}
${bodies.map((body, index) => `function loop${index}() {${body}\n}`).join('\n')}
for (const loop of [${bodies.map((_, index) => `loop${index}`)}]) {
  const [visits, ...results] = loop();
  const shown = inspect(results, { compact: true, breakLength: Infinity, maxArrayLength: null });
  console.log(createHash('sha1').update(visits).digest('hex'), shown);
}
console.error(JSON.stringify(stats()));`;

let builds: Builds;
let expected: string[];

beforeAll(() => {
  builds = new Builds({ 'main.ts': PROGRAM });
  expected = builds.runSerial('main').stdout.trimEnd().split('\n');
  expect(expected).toHaveLength(bodies.length);
});

test.each([
  team(1),
  team(2),
  { ...team(3), OMP_SCHEDULE: 'guided,2' },
  { ...team(7), OMP_SCHEDULE: 'static,3' },
  DEFAULTS,
])('random loops agree with their serial build under %o', (env) => {
  const { status, stdout, stderr } = builds.run('main', { ...env, TSOMP_STRICT: '1' });
  expect(status, stderr).toBe(0);
  const actual = stdout.split('\n');
  bodies.forEach((body, index) => expect(actual[index], body).toBe(expected[index]));
  const threads = Number(env.OMP_NUM_THREADS);
  if (!(threads > 1)) return;
  const { parallelRegions, threadsUsed } = JSON.parse(stderr);
  expect(parallelRegions).toBeGreaterThan(bodies.length / 2);
  expect(threadsUsed).toBeGreaterThanOrEqual(threads);
});

// The pool as a guest in someone else's process.
import { expect, test } from 'vitest';
import { NODE } from '../hosts/sandbox.js';
import { team } from '../programs/builds.js';
import { healthy, parsed, Suite } from './suite.js';

const preload = `process.getBuiltinModule('node:fs').writeSync(2, 'preloaded\\n');`;
const suite = new Suite(
  {
    'common.cts': `
      import omp = require('tsomp');
      export const library = omp;
      export function owners() {
        const out = new Int32Array(3);
        /** @parallelFor schedule(static) */
        for (let i = 0; i < 3; i++) out[i] = omp.getThreadNum();
        return [...out];
      }`,
  },
  { 'preload.cjs': preload, 'preload.mjs': preload },
);

const plain = suite.program('plain', `report(healthy());`);

test.each([undefined, 'active', 'passive'])('the process ends by itself under the wait policy %s', (policy) => {
  const result = plain.run({ env: { ...team(3), OMP_WAIT_POLICY: policy } });
  expect(parsed(result)).toEqual(healthy(3));
  expect(result.stderr).toBe('');
});

const idle = suite.program(
  'idle',
  `
  const sleep = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));
  healthy();
  await sleep(300);
  const before = process.cpuUsage();
  await sleep(600);
  const { user, system } = process.cpuUsage(before);
  report({ busy: (user + system) / 600_000, workers: omp.stats().workers, next: healthy() });`,
);

test.each([2, 6])('an idle pool of %i threads uses no processor, and wakes again', (threads) => {
  const { busy, ...rest } = idle.report({ env: team(threads) });
  expect(rest).toEqual({ workers: threads - 1, next: healthy(threads) });
  expect(busy).toBeLessThan(0.1);
});

const crowded = suite.program(
  'crowded',
  `
  omp.setNumThreads(Math.min(4 * omp.getNumProcs(), 24));
  const sound = Array.from({ length: 500 }, healthy).filter((run) => run.sum === 4950 && run.threads === omp.getMaxThreads());
  report(sound.length);`,
);

test('a team larger than the machine gets through many loops', () => {
  expect(crowded.report()).toBe(500);
});

const INHERITED = [
  { flag: '--require=./preload.cjs', once: /^preloaded$/gm },
  { flag: '--import=./preload.mjs', once: /^preloaded$/gm },
  { flag: '--inspect=127.0.0.1:0', once: /^Debugger listening/gm },
  { flag: '--max-old-space-size=256' },
  { flag: '--title=renamed' },
];

test.each(INHERITED)('$flag acts once, on the command line and in NODE_OPTIONS', ({ flag, once }) => {
  for (const launch of [{ flags: [flag], env: team(3) }, { env: { ...team(3), NODE_OPTIONS: flag } }]) {
    const result = plain.run(launch);
    expect(parsed(result)).toEqual(healthy(3));
    if (once) expect(result.stderr.match(once)).toHaveLength(1);
    else expect(result.stderr).toBe('');
  }
});

test.each(['--expose-gc', '--stack-size=2000', '--no-opt'])('the V8 flag %s does no harm', (flag) =>
  expect(plain.report({ flags: [flag] })).toEqual(healthy()),
);

test('where code generation is forbidden, a loop runs serially and says so', () => {
  const result = plain.run({ flags: ['--disallow-code-generation-from-strings'] });
  expect(parsed(result)).toEqual(healthy(1));
  expect(result.stderr).toMatch(/runs serially, because .*Code generation/);
});

test.each(['commonjs', 'module'])('a %s script given with -e runs once', (type) => {
  const result = suite.exec(NODE, [`--input-type=${type}`, '-e', `${preload} import('./out/plain.js');`]);
  expect(parsed(result)).toEqual(healthy());
  expect(result.stderr).toBe('preloaded\n');
});

const inspecting = suite.program(
  'inspecting',
  `
  import { createRequire } from 'node:module';
  const run = healthy();
  const { cache } = createRequire(import.meta.url);
  report({ run, options: process.env.NODE_OPTIONS, loaded: Object.keys(cache).filter((file) => /typescript/.test(file)) });`,
);

test('the runtime leaves NODE_OPTIONS as it was, and does not load typescript', () => {
  const env = { ...team(2), NODE_OPTIONS: '--no-deprecation' };
  expect(inspecting.report({ env })).toEqual({ run: healthy(), options: '--no-deprecation', loaded: [] });
});

const mixed = suite.program(
  'mixed',
  `
  import { library, owners } from './common.cjs';
  library.setNumThreads(3);
  report({
    runs: [healthy(), owners()],
    areCopies: library.parallelFor !== omp.parallelFor,
    shareErrors: library.TsompError === omp.TsompError,
    stats: [omp.stats(), library.stats()],
  });`,
);

test('the ESM and CommonJS copies share one pool', () => {
  const stats = { workers: 2, parallelRegions: 2 };
  const runs = [healthy(3), [0, 1, 2]];
  expect(mixed.report()).toMatchObject({ runs, areCopies: true, shareErrors: true, stats: [stats, stats] });
});

const hosted = suite.program(
  'hosted',
  `
  import { once } from 'node:events';
  import { isMainThread, parentPort, Worker } from 'node:worker_threads';
  if (isMainThread) {
    const replies = [1, 2].map(() => once(new Worker(new URL(import.meta.url)), 'message'));
    report([healthy(), ...(await Promise.all(replies)).flat()]);
  } else parentPort!.postMessage(healthy());`,
);

test("the program's own workers can run loops, and still end", () => {
  expect(hosted.report()).toEqual([healthy(), healthy(), healthy()]);
});

test('a module in a newer format is refused', () => {
  const { sandbox } = suite.builds;
  const compiled = sandbox.read('out/kit.js');
  const newer = compiled.replace(/(?<=\bformat"?: ?)\d+/, '999');
  expect(newer).not.toBe(compiled);
  sandbox.write({ 'out/newer.js': `${newer}\nhealthy();` });
  const { status, stderr } = suite.exec(NODE, ['out/newer.js']);
  expect(status).toBe(1);
  expect(stderr).toMatch(/kit\.ts was compiled by a newer tsomp.*code: 'TSOMP_FORMAT'/s);
});

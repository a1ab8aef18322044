import { expect, test } from 'vitest';
import { DEFAULTS, team } from '../programs/builds.js';
import { parsed, Suite } from './suite.js';

const suite = new Suite();

function dealing(name: string, clauses: string) {
  const program = suite.program(
    name,
    `
    const [n, three] = [Number(args[0]), 3];
    const owners = new Int32Array(n).fill(-1);
    const gate = omp.shared(Int32Array, 2);
    const stalls = args[1] === 'stall';
    /** @parallelFor ${clauses} */
    for (let i = 0; i < n; i++) {
      owners[i] = omp.getThreadNum();
      // Holds the first iteration until the others have begun, and then stopped making progress.
      if (i > 0) Atomics.add(gate, 0, 1);
      else if (stalls) {
        for (let seen = 0, tries = 0; tries < 100 && (seen === 0 || seen !== Atomics.load(gate, 0)); tries++) {
          seen = Atomics.load(gate, 0);
          Atomics.wait(gate, 1, 0, 150);
        }
      }
    }
    report(owners.join(''));`,
  );
  return (n: number, env: NodeJS.ProcessEnv, stall = ''): string => program.report({ env, args: [n, stall] });
}

const even = dealing('even', 'schedule(static)');
const cyclic = dealing('cyclic', 'schedule(static, three)');
const dynamic = dealing('dynamic', 'schedule(dynamic, three)');
const guided = dealing('guided', 'schedule(guided, 2)');
const runtime = dealing('runtime', 'schedule(runtime)');
const unscheduled = dealing('unscheduled', '');
const sized = dealing('sized', 'schedule(static) num_threads(three)');
const conditional = dealing('conditional', 'schedule(static) if(n > 4)');

test('static gives each thread one block of nearly the same size', () => {
  expect(even(11, team(3))).toMatch(/^0{3,4}1{3,4}2{3,4}$/);
  expect(even(2, team(3))).toBe('01');
});

test('static with a chunk size deals round the team', () => {
  expect(cyclic(14, team(3))).toBe('00011122200011');
});

test('dynamic gives chunks to whichever thread is free', () => {
  expect(dynamic(20, team(2), 'stall')).toMatch(/^(0{3}1{17}|1{3}0{17})$/);
});

test('guided starts with the iterations divided by the threads', () => {
  expect(guided(40, team(2), 'stall')).toMatch(/^(0{20}1{20}|1{20}0{20})$/);
});

test('runtime follows OMP_SCHEDULE', () => {
  expect(runtime(7, { ...team(2), OMP_SCHEDULE: ' Static , 2' })).toBe('0011001');
  expect(runtime(7, { ...team(2), OMP_SCHEDULE: 'DYNAMIC' }, 'stall')).toMatch(/^(01{6}|10{6})$/);
});

test('without a schedule, others take over the work of a thread that is held up', () => {
  const owners = unscheduled(400, team(2), 'stall');
  expect([...owners].filter((owner) => owner === owners[0]).length).toBeLessThan(40);
});

test.each([1, 2, 5])('num_threads overrides a team of %i', (threads) => {
  expect(sized(6, team(threads))).toBe('001122');
});

test('if keeps the loop on the caller when false', () => {
  expect([conditional(4, team(2)), conditional(6, team(2))]).toEqual(['0000', '000111']);
});

const lopsided = suite.program(
  'lopsided',
  `
  const owners = new Int32Array(1000);
  /** @parallelFor */
  for (let i = 0; i < 1000; i++) {
    owners[i] = omp.getThreadNum();
    if (i >= 800) spin(5);
  }
  report(owners.slice(800).filter((owner) => owner === 1).length);`,
);

test('under the default settings, a loop whose work is all at its end is shared', () => {
  const onWorker = lopsided.report({ env: { ...DEFAULTS, OMP_NUM_THREADS: '2' } });
  expect(onWorker).toBeGreaterThan(10);
  expect(onWorker).toBeLessThan(190);
});

const long = suite.program(
  'long',
  `
  const n = 2 ** 31 + 5;
  const beyond = omp.shared(Float64Array, 6);
  /** @parallelFor */
  for (let i = 0; i < n; i++) if (i >= 2147483648) beyond[i - 2147483648] += i;
  report({ beyond: [...beyond], threads: omp.stats().threadsUsed });`,
);

test('a trip count may pass 2^31', () => {
  expect(long.report()).toEqual({ beyond: [0, 1, 2, 3, 4].map((k) => 2 ** 31 + k).concat(0), threads: 2 });
});

const rounding = suite.program(
  'rounding',
  `
  const term = (i: number) => Math.sin(i) * 10 ** (i % 13);
  const add = (a: number, b: number) => a + b;
  function total(n: number) {
    let sum = 0.1;
    /** @parallelFor reduction(+: sum) */
    for (let i = 0; i < n; i++) sum += term(i);
    return sum;
  }
  let [product, named, sparse] = [1, 0.1, 0];
  /** @parallelFor reduction(*: product) reduction(add: named = 0) reduction(+: sparse) */
  for (let i = 0; i < 100_000; i++) {
    product *= 1 + Math.sin(i) / 1000;
    named = add(named, term(i));
    if (i % 1000 > 990) sparse += term(i);
  }
  const nested = new Float64Array(4);
  /** @parallelFor */
  for (let k = 0; k < 4; k++) nested[k] = total(50_001);
  report([total(50_001), ...nested, total(37), total(200_000), total(200_000), product, named, sparse]);
  console.error(omp.stats().threadsUsed);`,
);

test('float reductions give the same bits on every team, nested or not', () => {
  const alone: number[] = rounding.report({ env: team(1) });
  parsed(rounding.serial()).forEach((serial: number, k: number) => expect(alone[k] / serial).toBeCloseTo(1, 8));
  expect(alone.slice(1, 5)).toEqual(Array(4).fill(alone[0]));
  expect(rounding.report({ env: DEFAULTS })).toEqual(alone);
  for (const threads of [2, 3, 5, 8]) {
    const result = rounding.run({ env: team(threads) });
    expect(parsed(result)).toEqual(alone);
    expect(result.stderr).toBe(`${threads}\n`);
  }
});

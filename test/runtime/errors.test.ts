import { expect, test } from 'vitest';
import { DEFAULTS, team } from '../programs/builds.js';
import { healthy, Suite } from './suite.js';

const suite = new Suite({
  'helper.ts': `export class Refusal extends RangeError {
    constructor(readonly item: number) {
      super('no ' + item, { cause: new TypeError('why') });
    }
  }
  export function refuse(item: number): void {
    throw new Refusal(item);
  }`,
});

const racing = suite.program(
  'racing',
  `
  function run(lowest: number) {
    /** @parallelFor schedule(runtime) */
    for (let i = 0; i < 300; i++) {
      // The lowest failure comes last in time.
      if (i === lowest) spin(15);
      if (i === lowest || (i > lowest && i % 7 === 0)) throw new Error(String(i));
    }
  }
  const outcomes = ['auto', 'static', 'static,4', 'dynamic', 'dynamic,9', 'guided'].map((schedule) => {
    omp.configure({ schedule });
    return [0, 57, 151, 299].map((lowest) => attempt(() => run(lowest)).message);
  });
  omp.configure({ dynamic: false, numThreads: 2 });
  report({ outcomes, forks: omp.stats().parallelRegions, next: healthy() });`,
);

test.each([team(2), team(5), DEFAULTS])('the lowest failing iteration wins under every schedule: %o', (env) => {
  const { outcomes, forks, next } = racing.report({ env });
  expect(outcomes).toEqual(Array(6).fill(['0', '57', '151', '299']));
  if (env !== DEFAULTS) expect(forks).toBe(24);
  expect(next).toEqual(healthy());
});

const throwing = suite.program(
  'throwing',
  `
  import { Refusal, refuse } from './helper.js';
  interface Erased {
    moves: 'the later lines';
  }
  const victim = Number(args[0] ?? 1);
  function run(isDirect: boolean) {
    /** @parallelFor schedule(static) */
    for (let i = 0; i < 2; i++) {
      if (omp.getThreadNum() !== victim) continue;
      if (isDirect) throw new Error('direct');
      refuse(i);
    }
  }
  try {
    run(false);
  } catch (error) {
    const { item, message, cause, stack } = error as Refusal;
    const kept = { isRefusal: error instanceof Refusal, item, message, cause: String(cause) };
    report({ kept, direct: attempt(() => run(true)).stack, indirect: stack });
  }`,
);

test("a worker's error keeps its class, fields and cause", () => {
  expect(throwing.report().kept).toEqual({ isRefusal: true, item: 1, message: 'no 1', cause: 'TypeError: why' });
});

test.each([
  [1, []],
  [1, ['--enable-source-maps']],
  [0, []],
  [0, ['--enable-source-maps']],
])('a stack from thread %i leads to the .ts lines, with flags %j', (thread, flags) => {
  const { direct, indirect } = throwing.report({ flags, args: [thread] });
  expect(direct.split('\n')[1]).toContain(`${throwing.placeOf("new Error('direct')")}:`);
  const frames = indirect.split('\n');
  expect(frames[1]).toContain('helper.ts:7:');
  expect(frames[2]).toContain(`${throwing.placeOf('refuse(i)')}:`);
});

const mutating = suite.program(
  'mutating',
  `
  // Calls through a table, so that the compiler cannot see what they do.
  const hidden: Record<string, (target: any, i: number) => void> = {
    field: (state: any, i: number) => void (state.totals.count += i),
    map: (state: any, i: number) => void state.seen.set(i, i),
    set: (state: any, i: number) => void state.tags.add(i),
    push: (state: any, i: number) => void state.list.push(i),
    deletion: (state: any) => void delete state.totals.count,
    callerOnly: (state: any, i: number) => void (i === 1 && state.tags.add(i)),
    workerOnly: (state: any, i: number) => void (i === 4 && state.tags.add(i)),
  };
  function mutate(how: string) {
    const state = { totals: { count: 0 }, seen: new Map(), tags: new Set(), list: [1] };
    /** @parallelFor schedule(static) */
    for (let i = 1; i <= 4; i++) hidden[how](state, i);
  }
  function collide(cells: unknown[]) {
    const slots = [0, 2, 1, 2];
    /** @parallelFor schedule(static) */
    for (let i = 0; i < 4; i++) cells[slots[i]] = i + 1;
  }
  report({ outcome: attempt(() => (args[0] in hidden ? mutate(args[0]) : collide(['a', 'b', 'c']))), next: healthy() });`,
);

test.each([
  ['field', 'TSOMP_MUTATION', '`state.totals.count`'],
  ['map', 'TSOMP_MUTATION', '`state.seen'],
  ['set', 'TSOMP_MUTATION', '`state.tags'],
  ['push', 'TSOMP_WRITE_CONFLICT', '`state.list[1]`'],
  ['deletion', 'TSOMP_MUTATION', '`state.totals'],
  ['callerOnly', 'TSOMP_MUTATION', '`state.tags'],
  ['workerOnly', 'TSOMP_MUTATION', '`state.tags'],
  ['strings', 'TSOMP_WRITE_CONFLICT', '`cells[2]`'],
])('a hidden write (%s) throws %s, naming %s', (how, code, path) => {
  const outcome = { isTsompError: true, code, message: expect.stringContaining(path) };
  expect(mutating.report({ args: [how] })).toMatchObject({ outcome, next: healthy() });
});

import { expect, test } from 'vitest';
import { deferring, TaskSuite } from './suite.js';

const suite = new TaskSuite();

const STORAGE = `const a = new Float64Array(64), low = a.subarray(0, 32), high = a.subarray(32), x = 1, y = 2;
  const bytes = new Uint8Array(a.buffer), rows = [0, 1, 2].map(() => new Int32Array(8)), flags = newFlags();`;

const INDEPENDENT = [
  ['inout: a[0:4:8][0:4]', 'inout: a[0:4:8][4:4]'],
  ['out: a[0:32]', 'out: a(32:63)'],
  ['out: a[0:32:2]', 'out: a[1:32:2]'],
  ['out: low', 'out: high'],
  ['out: a[1]', 'out: bytes[0:8]'],
  ['out: rows[0]', 'out: rows[1]'],
  ['out: rows[0:3][0:4]', 'out: rows[0:3][4:4]'],
  ['out: x', 'out: y'],
  ['out: tag(1)', 'out: tag(2)'],
  ['in: a', 'in: a'],
  ['inoutset: a', 'inoutset: a'],
  ['mutexinoutset: low', 'mutexinoutset: high'],
];

const together = suite.program(
  'together',
  `
  const pairs = [${INDEPENDENT.map(
    ([first, second]) => `() => {
      ${STORAGE}
      const met = [false, false];
      /** @task depend(${first}) */
      met[0] = meet(flags, 0);
      /** @task depend(${second}) */
      met[1] = meet(flags, 0);
      /** @taskwait */
      return met;
    }`,
  )}];
  report(pairs[Number(args[0])]());`,
);

test.each(INDEPENDENT.map((pair, index) => [...pair, index]))('%s runs beside %s', (_first, _second, index) => {
  expect(together.report({ env: deferring(), args: [index] })).toEqual([true, true]);
});

const ORDERED = [
  ['out: a[3]', 'in: a[3]'],
  ['in: a[3]', 'out: a[3]'],
  ['out: a[3]', 'out: a[3]'],
  ['inout: a[0:4:8][0:4]', 'inout: a[3:4:8][3:4]'],
  ['out: a[0:9:3]', 'in: a[1:9:5]'],
  ['in: a(0:32)', 'out: high[0]'],
  ['out: a[1]', 'in: bytes[15]'],
  ['out: rows[1]', 'in: rows[0:2][7:1]'],
  ['in: x', 'out: x'],
  ['out: tag(1)', 'in: tag(x)'],
  ['inoutset: a', 'in: low'],
  ['in: a', 'mutexinoutset: low'],
  ['inoutset: a', 'mutexinoutset: a'],
];

const ordered = suite.program(
  'ordered',
  `
  const pairs = [${ORDERED.map(
    ([first, second]) => `() => {
      ${STORAGE}
      let wasAfter = false;
      // The first task gives the second every chance to start.
      /** @task depend(${first}) */
      { sees(flags, 0, 1, 60); raise(flags, 1); }
      /** @task depend(${second}) */
      { wasAfter = Atomics.load(flags, 1) === 1; raise(flags, 0); }
      /** @taskwait */
      return wasAfter;
    }`,
  )}];
  warmUp();
  report(pairs.map((pair) => pair()));`,
);

test('read after write, write after read and write after write keep their order', () => {
  const outcomes = ordered.report({ env: deferring() });
  expect(ORDERED.filter((_, index) => !outcomes[index])).toEqual([]);
});

const tiles = suite.program(
  'tiles',
  `
  function run(matrix: Int32Array) {
    const flags = newFlags();
    for (let row = 0; row < 4; row += 2) {
      for (let column = 0; column < 4; column += 2) {
        /** @task depend(out: matrix[row:2:4][column:2]) */
        if (meet(flags, 0, 4)) for (const at of [0, 1, 4, 5]) matrix[4 * row + column + at] = 1 + row + column / 2;
      }
    }
    /** @taskwait */
    return matrix.join('');
  }
  report([run(new Int32Array(16)), run(omp.shared(Int32Array, 16))]);`,
);

test('the four tiles of one flat matrix are written at the same time', () => {
  expect(tiles.report({ env: deferring(4) })).toEqual(Array(2).fill('1122112233443344'));
});

const exclusive = suite.program(
  'exclusive',
  `
  function run() {
    const total = new Int32Array(1);
    for (let i = 1; i <= 40; i++) {
      /** @task depend(mutexinoutset: total) */
      { const before = total[0]; spin(1); total[0] = before + i; }
    }
    /** @taskwait */
    return total[0];
  }
  warmUp();
  report(run());`,
);

test('mutexinoutset tasks run one at a time', () => {
  expect(exclusive.report({ env: deferring(3) })).toBe(820);
});

const selective = suite.program(
  'selective',
  `
  const a = new Int32Array(2), flags = newFlags();
  /** @task depend(out: a[0]) */
  { raise(flags, 0); a[0] = sees(flags, 1) ? 1 : -1; }
  sees(flags, 0);
  /** @task depend(out: a[1]) */
  a[1] = 2;
  /** @taskwait depend(in: a[1]) */
  const early = a[1];
  raise(flags, 1);
  /** @taskwait */
  report([early, ...a]);`,
);

test('taskwait with depend leaves other tasks running', () => {
  expect(selective.report({ env: deferring() })).toEqual([2, 1, 2]);
});

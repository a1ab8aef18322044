import { describe, expect, test } from 'vitest';
import { deferring, expectSerialResult, REPEAT, SETTINGS, TaskSuite } from './suite.js';

const suite = new TaskSuite();

const PROGRAMS = {
  'elements and fields of objects': `
    class Scale {
      #factor = 3;
      apply(value: number) { return this.#factor * value; }
    }
    function run() {
      const scale = new Scale(), names = new Map([[2, 'two']]);
      const items = [1, 2, 3, 4].map((weight) => ({ weight, scaled: 0 })), out: object[] = [{}, {}, {}, {}];
      for (let i = 0; i < 4; i++) {
        /** @task */
        { spin(0.3); items[i].scaled = scale.apply(items[i].weight); out[i] = { name: names.get(i) ?? null, at: [i] }; }
      }
      /** @taskwait */
      return { items, out };
    }`,
  'an object that dependent tasks change': `
    function run() {
      const log = { lines: [] as string[], count: 0 };
      for (let i = 0; i < 6; i++) {
        /** @task depend(inout: log) */
        { spin(0.3); log.lines.push(i + ' after ' + log.count); log.count += i; }
      }
      /** @taskwait */
      return log;
    }`,
  'outer variables': `
    function run() {
      let table = new Map<string, bigint>(), text = '', untouched = 'kept';
      /** @task depend(out: table) */
      { spin(0.5); table = new Map([['big', 2n ** 70n]]); }
      /** @task depend(in: table) depend(out: text) */
      text = 'got ' + table.get('big');
      /** @task depend(inout: text) */
      { text += '!'; if (text === '') untouched = 'lost'; }
      /** @taskwait */
      return [String([...table]), text, untouched];
    }`,
  'a variable that the parent changes between tasks': `
    function run() {
      const out = new Int32Array(6);
      let step = 1;
      for (let i = 0; i < 6; i++) {
        /** @task */
        { spin(0.3); out[i] = step; }
        step *= 3;
      }
      /** @taskwait */
      return [...out];
    }`,
  'arrays and objects that the parent writes between tasks': `
    function run() {
      const typed = new Float64Array(6), plain = [0, 0, 0, 0, 0, 0], boxes = plain.map(() => ({ value: 0 }));
      const out = new Float64Array(12);
      for (let i = 0; i < 6; i++) {
        typed[i] = i + 0.5;
        plain[i] = 10 * i;
        boxes[i].value = 100 * i;
        /** @task */
        { spin(0.3); out[2 * i] = typed[i] + plain[i] + boxes[i].value; }
        out[2 * i + 1] = -i;
      }
      /** @taskwait */
      return [...out];
    }`,
  'writes by a function that the parent calls between tasks': `
    function prime(cells: Int32Array, at: number) { cells.fill(at + 1, at, at + 2); }
    function run() {
      const cells = new Int32Array(12);
      for (let i = 0; i < 12; i += 2) {
        prime(cells, i);
        /** @task */
        { spin(0.3); cells[i] *= cells[i + 1]; }
      }
      /** @taskwait */
      return [...cells];
    }`,
  'results of recursion': `
    function subsets(items: number[]): number[][] {
      if (items.length === 0) return [[]];
      let without: number[][] = [], within: number[][] = [];
      /** @task */
      without = subsets(items.slice(1));
      /** @task */
      within = subsets(items.slice(1)).map((rest) => [items[0], ...rest]);
      /** @taskwait */
      return [...without, ...within];
    }
    const run = () => subsets([1, 2, 3, 4, 5, 6]);`,
};

describe.each(
  Object.entries(PROGRAMS).map(
    ([name, source], index) => [name, suite.program(`data${index}`, source + REPEAT)] as const,
  ),
)('%s', (_name, program) => {
  test.each(SETTINGS)('as in the serial build under %j', (env) => expectSerialResult(program, env));
});

const capturing = suite.program(
  'capturing',
  `
  const table = Float64Array.from({ length: 250_000 }, (_, i) => i);
  const model = { table, records: Array.from({ length: 5_000 }, (_, id) => ({ id, name: 'record ' + id })) };
  function run(count: number) {
    const out = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      /** @task */
      out[i] = model.table[100 * i] + model.records[i].id;
    }
    /** @taskwait */
    return out.every((value, i) => value === 101 * i);
  }
  warmUp();
  report({ isRight: run(Number(args[0])), ...omp.stats() });`,
);

test('a large captured structure is not copied again for each task', () => {
  const [few, many] = [2, 1000].map((count) => capturing.report({ env: deferring(), args: [count] }));
  expect([few.isRight, many.isRight]).toEqual([true, true]);
  expect(many.tasksDeferred).toBeGreaterThanOrEqual(1000);
  expect(few.bytesCopiedIn).toBeGreaterThanOrEqual(2_000_000);
  expect(many.bytesCopied).toBeLessThan(2 * few.bytesCopied);
});

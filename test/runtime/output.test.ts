import { expect, test } from 'vitest';
import { NODE } from '../hosts/sandbox.js';
import { team } from '../programs/builds.js';
import { Suite } from './suite.js';

const suite = new Suite();
const lines = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');

const chatty = suite.program(
  'chatty',
  `
  console.log('before');
  /** @parallelFor schedule(runtime) */
  for (let i = 0; i < 600; i++) {
    console.log('%d é', i, 'x'.repeat(i), { i });
    if (i % 50 === 0) console.error('milestone', i);
  }
  console.log('after');
  console.error('threads', omp.stats().threadsUsed);`,
);

test.each(['auto', 'static', 'static,7', 'dynamic', 'guided'])('logs are whole and in order under %s', (schedule) => {
  const { stdout, stderr } = chatty.run({ env: { ...team(3), OMP_SCHEDULE: schedule } });
  expect(stdout).toBe(chatty.serial().stdout);
  expect(stderr).toBe(lines(12, (i) => `milestone ${50 * i}`) + 'threads 3\n');
});

test('logs pass through a pipe whose reader is slow', () => {
  const { stdout, stderr } = suite.exec('sh', ['-c', '"$0" out/chatty.js | (sleep 0.5; cat)', NODE]);
  expect(stdout).toBe(chatty.serial().stdout);
  expect(stderr).toContain('threads 2');
});

const abrupt = suite.program(
  'abrupt',
  `
  import { writeSync } from 'node:fs';
  /** @parallelFor schedule(static) */
  for (let i = 0; i < 4; i++) console.log(i, omp.getThreadNum());
  writeSync(1, 'next\\n');
  process.exit(5);`,
);

test('logs are out before the next statement, and before process.exit', () => {
  expect(abrupt.run()).toEqual({ status: 5, stdout: '0 0\n1 0\n2 1\n3 1\nnext\n', stderr: '' });
});

const failing = suite.program(
  'failing',
  `
  /** @parallelFor schedule(static) */
  for (let i = 0; i < 8; i++) {
    console.log(i);
    if (i === 6) throw new Error('on thread ' + omp.getThreadNum());
  }`,
);

test('what was logged before an uncaught error is not lost', () => {
  const stderr = expect.stringContaining('Error: on thread 1');
  expect(failing.run()).toEqual({ status: 1, stdout: lines(7, String), stderr });
});

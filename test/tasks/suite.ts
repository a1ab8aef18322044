// What the tests of tasks share: settings, and flags by which tasks show what runs beside what.
import { expect } from 'vitest';
import { team } from '../programs/builds.js';
import { parsed, Suite, type Program } from '../runtime/suite.js';

/** Every task is queued, and none may fall back to running inline. */
export const deferring = (threads = 2) => ({ ...team(threads), OMP_TASK_CREATE_COND: 'true', TSOMP_STRICT: '1' });

export const SETTINGS = [deferring(1), deferring(2), deferring(4), team(2), { OMP_NUM_THREADS: '2' }];

const FLAGS = `
import { getThreadNum, shared } from 'tsomp';

export const newFlags = (count = 4) => shared(Int32Array, count);

export function raise(flags: Int32Array, index: number): void {
  Atomics.add(flags, index, 1);
}

/** Whether the flag is raised \`times\` times before the patience, in milliseconds, runs out. */
export function sees(flags: Int32Array, index: number, times = 1, patience = 10_000): boolean {
  const end = Date.now() + patience;
  while (Atomics.load(flags, index) < times) if (Date.now() > end) return false;
  return true;
}

/** True only if all parties are here at once. */
export function meet(flags: Int32Array, index: number, parties = 2): boolean {
  raise(flags, index);
  return sees(flags, index, parties);
}

/** Of two tasks that call this, it is true in the one that a worker runs. */
export function isThief(flags: Int32Array, index = 0): boolean {
  return meet(flags, index) && getThreadNum() > 0;
}

/** Returns once a worker has run a task. */
export function warmUp(): void {
  const flags = newFlags();
  for (let i = 0; i < 2; i++) {
    /** @task */
    meet(flags, 0);
  }
}`;

export class TaskSuite extends Suite {
  constructor() {
    super({ 'flags.ts': FLAGS });
  }

  /** The program also sees the flags. */
  override program(name: string, source: string): Program {
    return super.program(name, `import { isThief, meet, newFlags, raise, sees, warmUp } from './flags.js';${source}`);
  }
}

/** Source that reports the distinct results of `run()`, over rounds that go on until queued tasks have been stolen. */
export const REPEAT = `
  const results = new Set<string>();
  const end = Date.now() + 20_000;
  const awaitsThief = () => process.env.OMP_TASK_CREATE_COND && omp.getMaxThreads() > 1 && !omp.stats().tasksStolen;
  for (let round = 0; round < 10; ) {
    if (!awaitsThief() || Date.now() > end) round++;
    results.add(JSON.stringify(run()));
  }
  report({ results: [...results].map((text) => JSON.parse(text)), stolen: omp.stats().tasksStolen });`;

const serialResults = new Map<Program, unknown[]>();

/** For a program that ends in `REPEAT`. */
export function expectSerialResult(program: Program, env: NodeJS.ProcessEnv): void {
  if (!serialResults.has(program)) serialResults.set(program, parsed(program.serial()).results);
  const { results, stolen } = program.report({ env });
  expect(results).toHaveLength(1);
  expect(results).toEqual(serialResults.get(program));
  if (env.OMP_TASK_CREATE_COND && env.OMP_NUM_THREADS !== '1') expect(stolen).toBeGreaterThan(0);
}

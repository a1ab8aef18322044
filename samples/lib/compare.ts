import { deepStrictEqual } from 'node:assert';
import { getMaxThreads, setNumThreads } from 'tsomp';

const ROUNDS = 3;

function timed<Result>(threads: number, work: () => Result): { result: Result; ms: number } {
  setNumThreads(threads);
  const start = performance.now();
  const result = work();
  return { result, ms: performance.now() - start };
}

function median(values: number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}

/**
 * Runs `work` on one thread and on all of them in turn, prints the median times, and returns its result.
 * Throws if any two results differ.
 */
export function compare<Result>(work: () => Result): Result {
  const threads = getMaxThreads();
  // The first run also starts the threads and warms the JIT, so it is reported apart.
  const first = timed(threads, work);
  const checkedTime = (threads: number) => {
    const { result, ms } = timed(threads, work);
    deepStrictEqual(result, first.result, 'The serial and the parallel result differ.');
    return ms;
  };
  const rounds = Array.from({ length: ROUNDS }, () => ({ serial: checkedTime(1), parallel: checkedTime(threads) }));
  const serial = median(rounds.map((round) => round.serial));
  const parallel = median(rounds.map((round) => round.parallel));

  const format = (ms: number) => `${ms.toFixed(0).padStart(6)} ms`;
  const team = threads === 1 ? '1 thread' : `${threads} threads`;
  console.log(`  serial    ${format(serial)}`);
  console.log(`  parallel  ${format(parallel)}   ${(serial / parallel).toFixed(2)}× as fast on ${team}`);
  console.log(`  first run ${format(first.ms)}   parallel, with the start of the threads`);
  console.log('The serial and the parallel result are identical.');
  return first.result;
}

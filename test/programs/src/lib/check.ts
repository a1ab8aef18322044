import { inspect } from 'node:util';
import { stats } from 'tsomp';

/**
 * Prints what a case returns or throws, and says on stderr whether it ran as it should:
 * on several threads, or serially for a reason that matches `fallback`.
 */
export function check(name: string, run: () => unknown, fallback?: RegExp): void {
  const before = stats();
  let result: unknown;
  try {
    result = run();
  } catch (error) {
    result = `threw ${String(error)}`;
  }
  console.log(name, inspect(result, { depth: 8, maxArrayLength: 200, breakLength: Infinity }));
  const after = stats();
  const isNew = ({ where, reason, count }: (typeof after.serialFallbacks)[number]) =>
    !before.serialFallbacks.some((old) => old.where === where && old.reason === reason && old.count === count);
  const reasons = after.serialFallbacks.filter(isNew).map(({ reason }) => reason);
  const forked = after.parallelRegions > before.parallelRegions && after.threadsUsed > 1;
  const isRight = fallback ? reasons.some((reason) => fallback.test(reason)) : forked && reasons.length === 0;
  console.error(`case ${name}: ${isRight ? 'as expected' : `forked ${forked}; ${reasons.join('; ')}`}`);
}

export const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

import { digest } from '../../lib/digest.js';

type Data = ReturnType<typeof create>;

export const create = ({ tasks }: { tasks: number }) => ({ counts: new Int32Array(1000), tasks });
export const reset = ({ counts }: Data) => counts.fill(0);

export function run({ counts, tasks }: Data): void {
  for (let task = 0; task < tasks; task++) {
    const slot = task % counts.length;
    /** @task depend(inout: counts[slot]) */
    counts[slot] += 1;
  }
}

/** The same for any number of tasks that gives each counter an equal share. */
export const checksum = ({ counts, tasks }: Data) => digest(Float64Array.from(counts, (count) => count / tasks));

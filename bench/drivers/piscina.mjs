// piscina at its best: a fixed pool that already holds the data, and one message for each thread in a loop.
import { pathToFileURL } from 'node:url';
import { Piscina } from 'piscina';
import { share, sharedCounter } from './chunks.mjs';

export async function prepare(work, { peer, size, threads }) {
  const data = share(work.create(size));
  const next = sharedCounter();
  const { calls = 1 } = (await import(pathToFileURL(peer))).loop(data);
  let pool;

  async function run() {
    pool ??= new Piscina({
      filename: import.meta.resolve('./piscina-task.mjs'),
      workerData: { peer, data, next, threads },
      minThreads: threads,
      maxThreads: threads,
      idleTimeout: Infinity,
      atomics: 'sync',
      recordTiming: false,
    });
    for (let call = 0; call < calls; call++) {
      Atomics.store(next, 0, 0);
      const tasks = [];
      for (let thread = 0; thread < threads; thread++) tasks.push(pool.run({ thread, call }));
      await Promise.all(tasks);
    }
  }
  return { data, run };
}

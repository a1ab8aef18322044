// A graph of tasks on piscina at its best: a fixed pool that already holds the data, messages that are one number, and
// workers with a backlog, so that they do not sleep between tasks.
//
// The peer's successors(data) lists, for each task, those that wait for it; kernel(data, task) does one.
import { pathToFileURL } from 'node:url';
import { Piscina } from 'piscina';
import { share } from './chunks.mjs';

export async function prepare(work, { peer, size, threads }) {
  const data = share(work.create(size));
  const successors = (await import(pathToFileURL(peer))).successors(data);
  const predecessorCounts = new Int32Array(successors.length);
  for (const task of successors.flat()) predecessorCounts[task]++;

  const pool = new Piscina({
    filename: import.meta.resolve('./piscina-graph-task.mjs'),
    workerData: { peer, data },
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: 512,
    idleTimeout: Infinity,
    atomics: 'sync',
    recordTiming: false,
  });

  function run() {
    return new Promise((resolve, reject) => {
      const waitingFor = predecessorCounts.slice();
      let unfinished = successors.length;
      const start = (task) => pool.run(task).then(() => finish(task), reject);
      function finish(task) {
        for (const next of successors[task]) if (--waitingFor[next] === 0) start(next);
        if (--unfinished === 0) resolve();
      }
      predecessorCounts.forEach((count, task) => count === 0 && start(task));
    });
  }
  return { data, run };
}

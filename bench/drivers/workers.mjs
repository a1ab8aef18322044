// Hand-written worker_threads: persistent workers, no messages, and a caller that works too.
import { pathToFileURL } from 'node:url';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { partOf, share, sharedCounter } from './chunks.mjs';

// A signal is a counter that threads wait on, on a cache line of its own.
const VALUE = 0;
const SLEEPERS = 1;
const SPINS = 20_000;

function raise(signal) {
  Atomics.add(signal, VALUE, 1);
  if (Atomics.load(signal, SLEEPERS) > 0) Atomics.notify(signal, VALUE);
}

function waitFor(signal, wanted) {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(signal, VALUE) === wanted) return;
  Atomics.add(signal, SLEEPERS, 1);
  for (let seen; (seen = Atomics.load(signal, VALUE)) !== wanted;) Atomics.wait(signal, VALUE, seen);
  Atomics.sub(signal, SLEEPERS, 1);
}

export async function prepare(work, { peer, size, threads }) {
  const data = share(work.create(size));
  const team = { peer, data, threads, next: sharedCounter(), forked: sharedCounter(), joined: sharedCounter() };
  const loops = await import(pathToFileURL(peer));
  const part = partOf(loops, team);
  const { calls = 1 } = loops.loop(data);
  let epoch = 0;

  function startWorkers() {
    for (let thread = 1; thread < threads; thread++)
      new Worker(import.meta.filename, { workerData: { ...team, thread } });
  }

  function run() {
    if (epoch === 0) startWorkers();
    for (let call = 0; call < calls; call++) {
      team.next[0] = 0;
      raise(team.forked);
      part(0, call);
      waitFor(team.joined, ++epoch * (threads - 1));
    }
  }
  return { data, run };
}

if (!isMainThread) {
  const { peer, data, thread, forked, joined } = workerData;
  const loops = await import(pathToFileURL(peer));
  const part = partOf(loops, workerData);
  const { calls = 1 } = loops.loop(data);
  for (let epoch = 0; ; epoch++) {
    waitFor(forked, epoch + 1);
    part(thread, epoch % calls);
    raise(joined);
  }
}

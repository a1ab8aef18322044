import { getMaxThreads, stats } from 'tsomp';
import * as direct from './direct.mjs';

/** A row that asks for the whole team measures the cost of threads, and would look best without any. */
function verifyTeam() {
  const { threadsUsed } = stats();
  if (threadsUsed < getMaxThreads()) throw new Error(`Only ${threadsUsed} of ${getMaxThreads()} threads took part.`);
}

export function prepare(work, job) {
  return { ...direct.prepare(work, job), verify: process.env.OMP_DYNAMIC === 'false' ? verifyTeam : undefined };
}

import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import os from 'node:os';

const require = createRequire(import.meta.url);

function findGcc() {
  // Preprocessing omp.h tells a real gcc from a clang of that name, which lacks OpenMP.
  const probe = spawnSync('gcc', ['-fopenmp', '-E', '-x', 'c', '-'], { input: '#include <omp.h>\n' });
  if (probe.status !== 0) return undefined;
  return spawnSync('gcc', ['-dumpfullversion', '-dumpversion'], { encoding: 'utf8' }).stdout.trim();
}

export const gccVersion = findGcc();

/** The baselines get as many threads as tsomp would take, so OMP_NUM_THREADS and CPU quotas bind them all. */
export async function teamSize() {
  const { getMaxThreads } = await import('tsomp');
  return getMaxThreads();
}

function versionOf(name) {
  return `${name} ${require(`../../node_modules/${name}/package.json`).version}`;
}

export function describeMachine(threads) {
  const gibibytes = Math.round(os.totalmem() / 2 ** 30);
  const versions = [`Node ${process.versions.node}`, ...['typescript', 'ts-patch', 'piscina'].map(versionOf)];
  if (gccVersion) versions.push(`gcc ${gccVersion}`);
  const settings = Object.entries(process.env)
    .filter(([name]) => /^(G?OMP|TSOMP)_/.test(name))
    .map(([name, value]) => `${name}=${value}`);
  return [
    `- Machine: ${os.cpus()[0]?.model}, ${os.availableParallelism()} cores, ${gibibytes} GiB, ${os.type()} ${os.arch()}`,
    `- Threads: ${threads} (the targets are set for 2)`,
    `- Versions: ${versions.join(', ')}`,
    ...(settings.length > 0 ? [`- Settings: ${settings.join(' ')}`] : []),
  ].join('\n');
}

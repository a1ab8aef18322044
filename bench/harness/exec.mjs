import { spawnSync } from 'node:child_process';

/** How long any one step may take before it counts as hung. */
export const TIMEOUT_MS = 180_000;

/** Runs a command to its end, and returns its output and its wall time. Throws if it fails. */
export function exec(command, args, env = {}) {
  const options = { env: { ...process.env, ...env }, encoding: 'utf8', timeout: TIMEOUT_MS, killSignal: 'SIGKILL' };
  const start = performance.now();
  const { status, error, stdout, stderr } = spawnSync(command, args, options);
  const ms = performance.now() - start;
  if (status !== 0) throw new Error(`${command} ${args.join(' ')}\n${error?.message ?? stdout + stderr}`);
  return { stdout, ms };
}

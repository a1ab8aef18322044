import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { TIMEOUT_MS } from './exec.mjs';

/** Starts a process that answers each line on its input with one sample, as a line of JSON. */
export function startServer(command, args, env) {
  const child = spawn(command, args, { env: { ...process.env, ...env }, stdio: ['pipe', 'pipe', 'inherit'] });
  const ended = new Promise((resolve) => {
    child.on('error', (error) => resolve(error.message));
    child.on('close', (status, signal) => resolve(signal ?? `status ${status}`));
  });
  // A write to a dead process fails; sample() reports the death itself.
  child.stdin.on('error', () => {});
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();

  return {
    async sample() {
      const watchdog = setTimeout(() => child.kill('SIGKILL'), TIMEOUT_MS);
      child.stdin.write('\n');
      const { value, done } = await lines.next();
      clearTimeout(watchdog);
      if (!done) return JSON.parse(value);
      throw new Error(child.killed ? `no answer in ${TIMEOUT_MS / 1000} s` : `its process ended with ${await ended}`);
    },
    async stop() {
      child.kill('SIGKILL');
      await ended;
    },
  };
}

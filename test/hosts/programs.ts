// The small programs that the tests of the hosts compile.
import type { Files } from './sandbox.js';

export const ENTRIES = {
  program: { name: 'tsomp/lsp', transform: 'tsomp/transformer', transformProgram: true },
  plain: { transform: 'tsomp/transformer' },
};

export const HELPER = `export function weight(i: number): number {
  if (i < 0) throw new RangeError('negative');
  return i % 7;
}
`;

export const DIRECTIVE = '/** @parallelFor schedule(static) reduction(+: sum) */';

export const LOOP = `import { threadId } from 'node:worker_threads';
import { weight } from './helper.js';

export function report(first: number): string {
  const who = new Int32Array(64);
  let sum = 0;
  ${DIRECTIVE}
  for (let i = 0; i < 64; i++) {
    sum += weight(first - i);
    who[i] = threadId;
  }
  return \`sum \${sum} on \${new Set(who).size} threads\`;
}
`;

export const MAIN = `import { report } from './loop.js';
console.log(report(Number(process.argv[2] ?? 63)));
`;

/** 63 down to 0, modulo 7: nine times 0 + 1 + … + 6. */
export const PARALLEL = 'sum 189 on 2 threads\n';
export const SERIAL = 'sum 189 on 1 threads\n';

/** With this argument only the second thread's half of the loop throws. */
export const FAILING_ARGUMENT = '40';

export const WITH_ERROR = `export let total = 0;
/** @parallelFor */
for (let i = 0; i < 9; i++) total += i;
`;

export const WITH_WARNING = `export function fill(out: Float64Array, callback: (i: number) => number): void {
  /** @parallelFor */
  for (let i = 0; i < out.length; i++) out[i] = callback(i);
}
`;

/** Much quicker to read than @types/node. */
const AMBIENT = `declare module 'node:worker_threads' { export const threadId: number; }
declare const console: { log(...values: unknown[]): void };
declare const process: { argv: string[] };
`;

export const SOURCES = { 'src/helper.ts': HELPER, 'src/loop.ts': LOOP, 'src/main.ts': MAIN };

export function tsconfig(options: object = {}): { compilerOptions: object; include: string[] } {
  const common = { target: 'es2022', lib: ['es2022'], types: [], module: 'nodenext', strict: true, skipLibCheck: true };
  return { compilerOptions: { ...common, rootDir: 'src', outDir: 'out', ...options }, include: ['src'] };
}

export function project(options: object = {}, type = 'module'): Files {
  return { 'package.json': { type }, 'tsconfig.json': tsconfig(options), 'src/ambient.d.ts': AMBIENT, ...SOURCES };
}

/** The diagnostics in a compiler's output, sorted. */
export function diagnosticsIn(output: string): string[] {
  return (output.match(/^.*\b(error|warning) TS\d+: .*$/gm) ?? []).sort();
}

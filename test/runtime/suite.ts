// Small programs, written beside the tests that run them and compiled together once for each test file.
import { spawnSync } from 'node:child_process';
import { beforeAll, expect } from 'vitest';
import { NODE, type Files, type Result } from '../hosts/sandbox.js';
import { Builds, team } from '../programs/builds.js';

const HANG_LIMIT = 40_000;

const KIT = `
import { getThreadNum, TsompError } from 'tsomp';

export const args = process.argv.slice(2);

export function report(value: unknown): void {
  console.log(JSON.stringify(value));
}

export function attempt(run: () => unknown) {
  try {
    return { value: run() };
  } catch (thrown) {
    const { name, code, message, stack } = thrown as TsompError;
    return { name, code, message, stack, isTsompError: thrown instanceof TsompError };
  }
}

export function spin(milliseconds: number): void {
  const end = performance.now() + milliseconds;
  while (performance.now() < end);
}

/** A sound loop. */
export function healthy() {
  const owners = new Int32Array(100);
  let sum = 0;
  /** @parallelFor schedule(static) reduction(+: sum) */
  for (let i = 0; i < 100; i++) {
    owners[i] = getThreadNum();
    sum += i;
  }
  return { sum, threads: new Set(owners).size };
}`;

const IMPORTS = `import * as omp from 'tsomp'; import { args, attempt, healthy, report, spin } from './kit.js';`;

/** What the kit's `healthy()` returns. */
export const healthy = (threads = 2) => ({ sum: 4950, threads });

export interface Launch {
  readonly env?: NodeJS.ProcessEnv;
  readonly flags?: readonly string[];
  readonly args?: readonly (string | number)[];
}

export class Suite {
  builds!: Builds;

  /** `installed` is written to the project's root after the build. */
  constructor(
    private readonly sources: Files = {},
    installed: Files = {},
  ) {
    beforeAll(() => {
      this.builds = new Builds({ ...this.sources, 'kit.ts': KIT });
      this.builds.sandbox.write(installed);
    });
  }

  /** The program sees the library as `omp`, and all that the kit exports. */
  program(name: string, source: string): Program {
    this.sources[`${name}.ts`] = IMPORTS + source;
    return new Program(this, name, source);
  }

  /** Runs a command with no setting but those in `env`. */
  exec(command: string, args: readonly string[], env: NodeJS.ProcessEnv = team(2)): Result {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(TS)?OMP_|^FORCE_COLOR$/.test(name));
    const { status, stdout, stderr, error } = spawnSync(command, args, {
      cwd: this.builds.sandbox.dir,
      env: { ...Object.fromEntries(inherited), ...env },
      encoding: 'utf8',
      maxBuffer: 2 ** 26,
      timeout: HANG_LIMIT,
      killSignal: 'SIGKILL',
    });
    if (error) throw error;
    return { status, stdout, stderr };
  }
}

export function parsed({ status, stdout, stderr }: Result) {
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

export class Program {
  constructor(
    private readonly suite: Suite,
    private readonly name: string,
    private readonly source: string,
  ) {}

  run({ env, flags = [], args = [] }: Launch = {}): Result {
    return this.suite.exec(NODE, [...flags, `out/${this.name}.js`, ...args.map(String)], env);
  }

  /** What the program passed to `report`. */
  report(launch?: Launch) {
    return parsed(this.run(launch));
  }

  serial(): Result {
    return this.suite.builds.runSerial(this.name);
  }

  /** The file and line of `text`, as in `name.ts:3`. */
  placeOf(text: string): string {
    expect(this.source).toContain(text);
    return `${this.name}.ts:${this.source.split(text)[0].split('\n').length}`;
  }
}

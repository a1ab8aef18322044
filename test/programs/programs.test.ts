// Each program in src/ must print what its serial build prints, and each of its cases must have used the team.
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { Builds, DEFAULTS, filesIn, team } from './builds.js';

const sources = filesIn(path.join(import.meta.dirname, 'src'));
const programs = Object.keys(sources)
  .filter((name) => !name.includes(path.sep))
  .map((name) => name.replace(/\.ts$/, ''));

const VARIANTS = [
  { name: 'ESM', settings: {}, envs: [team(1), team(2), team(5), DEFAULTS] },
  { name: 'CommonJS', settings: { type: 'commonjs' }, envs: [team(3)] },
  {
    name: 'ES2020 with experimental decorators',
    settings: { type: 'commonjs', options: { target: 'es2020', experimentalDecorators: true } },
    envs: [team(2)],
  },
];

describe.each(VARIANTS)('$name', ({ settings, envs }) => {
  let builds: Builds;
  beforeAll(() => void (builds = new Builds(sources, settings)));

  test.each(programs)('%s', (program) => {
    const serial = builds.runSerial(program);
    expect(serial.status, serial.stderr).toBe(0);
    for (const env of envs) {
      const { status, stdout, stderr } = builds.run(program, env);
      expect(status, stderr).toBe(0);
      expect(stdout, JSON.stringify(env)).toBe(serial.stdout);
      if (!(Number(env.OMP_NUM_THREADS) > 1)) continue;
      const verdicts = stderr.split('\n').filter((line) => line.startsWith('case '));
      expect(verdicts.length).toBeGreaterThan(0);
      expect(verdicts.filter((line) => !line.endsWith(': as expected'))).toEqual([]);
    }
  });
});

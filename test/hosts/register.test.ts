import { describe, expect, test } from 'vitest';
import { FAILING_ARGUMENT, HELPER, LOOP, MAIN, PARALLEL, project, SOURCES, WITH_ERROR } from './programs.js';
import { NODE, printed, Sandbox, type Files, type Result } from './sandbox.js';

function run(files: Files, ...args: string[]): Result {
  return new Sandbox(files).link().node('--import', 'tsomp/register', ...args);
}

describe.each(['module', 'commonjs'])('in a package of type %s', (type) => {
  const files = project({ paths: { '@/*': ['./src/*'] } }, type);

  test.each(['./helper.js', './helper.ts', './helper', './folder', '@/helper'])('it follows %s', (specifier) => {
    const edits = { 'src/loop.ts': LOOP.replace('./helper.js', specifier), 'src/folder/index.ts': HELPER };
    expect(run({ ...files, ...edits }, 'src/main.ts')).toEqual(printed(PARALLEL));
  });

  test('stacks lead to the source lines', () => {
    const { status, stderr } = run(files, 'src/main.ts', FAILING_ARGUMENT);
    expect(stderr).toMatch(/RangeError.*negative[^]*helper\.ts:2:[^]*loop\.ts:9:/);
    expect(status).toBe(1);
  });

  test('a computed import may lie outside the project, with its own helpers', () => {
    const main = `import(['..', 'extra', 'loop.js'].join('/')).then(({ report }) => console.log(report(63)));`;
    const extra = { 'src/main.ts': main, 'extra/loop.ts': LOOP, 'extra/helper.ts': HELPER };
    expect(run({ ...files, ...extra }, 'src/main.ts')).toEqual(printed(PARALLEL));
  });

  test('a helper that is loaded first serves a loop that is loaded later', () => {
    const main = `import { weight } from './helper.js';
      import(['.', 'loop.js'].join('/')).then(({ report }) => console.log(report(63 + weight(0))));`;
    expect(run({ ...files, 'src/main.ts': main }, 'src/main.ts')).toEqual(printed(PARALLEL));
  });

  test('an error in a file that is loaded later rejects its import', () => {
    const main = `import(['.', 'fails.js'].join('/')).catch((error) => console.log(error.message));`;
    const { status, stdout } = run({ ...files, 'src/main.ts': main, 'src/fails.ts': WITH_ERROR }, 'src/main.ts');
    expect(stdout).toMatch(/^src\/fails\.ts\(\d+,\d+\): error .*total/);
    expect(status).toBe(0);
  });
});

test('an ES module imports names from a CommonJS file, which runs once', () => {
  const files = {
    ...project(),
    'src/helper.cts': `console.log('loaded');\n${HELPER}`,
    'src/other.cts': `import helper = require('./helper.cjs');\nexport = helper.weight(63) + 63;`,
    'src/loop.ts': LOOP.replace('helper.js', 'helper.cjs'),
    'src/main.ts': `import first from './other.cjs';\n${MAIN.replace('63', 'first')}`,
  };
  expect(run(files, 'src/main.ts')).toEqual(printed(`loaded\n${PARALLEL}`));
});

test('a JavaScript entry loads TypeScript', () => {
  expect(run({ ...SOURCES, 'src/start.mjs': MAIN }, 'src/start.mjs')).toEqual(printed(PARALLEL));
});

test('it compiles what type stripping cannot', () => {
  const main = `enum Kind { A = 3 }
    const twice = (method: () => number) => () => 2 * method();
    class Box { constructor(readonly kind: Kind) {} @twice size() { return 2; } }
    console.log(new Box(Kind.A).kind, new Box(Kind.A).size());`;
  expect(run({ 'main.ts': main }, 'main.ts')).toEqual(printed('3 4\n'));
});

test('it works from NODE_OPTIONS, which threads inherit', () => {
  const env = { NODE_OPTIONS: '--import tsomp/register' };
  expect(new Sandbox(project()).link().exec(NODE, ['src/main.ts'], { env })).toEqual(printed(PARALLEL));
});

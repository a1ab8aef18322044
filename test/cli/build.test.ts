import { expect, test } from 'vitest';
import { diagnosticsIn, PARALLEL, project, tsconfig, WITH_ERROR, WITH_WARNING } from '../hosts/programs.js';
import { printed, Sandbox, type Files } from '../hosts/sandbox.js';

const within = (folder: string, files: Files): Files =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [`${folder}/${name}`, content]));

/** An application that imports a workspace package, which holds the loop. */
function workspace(): Sandbox {
  const box = new Sandbox({
    'tsconfig.json': { files: [], references: [{ path: './app' }] },
    ...within('lib', project({ composite: true })),
    'lib/package.json': { type: 'module', exports: './out/loop.js' },
    'app/package.json': { type: 'module' },
    'app/tsconfig.json': { ...tsconfig({ lib: ['es2022', 'webworker'] }), references: [{ path: '../lib' }] },
    'app/src/main.ts': `import { report } from 'lib';\nconsole.log(report(63));`,
  });
  return box.link().link('lib', box.path('lib'));
}

test('build needs no plugin entry, and takes the options of tsc', () => {
  const box = new Sandbox(within('app', project())).link();
  expect(box.tsomp('build', '-p', 'app', '--outDir', 'app/built')).toEqual(printed(''));
  expect(box.node('app/built/main.js')).toEqual(printed(PARALLEL));
});

test('build accepts the options that TypeScript 6 deprecates', () => {
  const box = new Sandbox(project({ module: 'commonjs', moduleResolution: 'node10', baseUrl: '.' }, 'commonjs')).link();
  expect(box.tsomp('build')).toEqual(printed(''));
  expect(box.node('out/main.js')).toEqual(printed(PARALLEL));
});

test('build follows project references', () => {
  const box = workspace();
  expect(box.tsomp('build')).toEqual(printed(''));
  expect(box.node('app/out/main.js')).toEqual(printed(PARALLEL));
  expect(box.tsomp('build', '--verbose').stdout).toContain('is up to date');
  expect(box.tsomp('build', '--clean')).toEqual(printed(''));
  expect(box.snapshot('lib/out')).toEqual({});
});

test('build says that it runs no other transformer', () => {
  const { status, stderr } = new Sandbox(project({ plugins: [{ transform: 'other' }] })).tsomp('build');
  expect(stderr).toContain('does not run the transformer "other"');
  expect(status).toBe(0);
});

test('check reports type errors, errors and warnings, and writes nothing', () => {
  const box = new Sandbox({ ...project({ incremental: true }), 'src/warns.ts': WITH_WARNING });
  expect(box.tsomp('check')).toEqual({ status: 0, stdout: expect.stringContaining(': warning '), stderr: '' });
  box.write({ 'src/fails.ts': `${WITH_ERROR}const text: string = 1;` });
  const before = box.snapshot();
  const { status, stdout } = box.tsomp('check');
  expect(diagnosticsIn(stdout)).toEqual([/total/, /TS2322/, /warning/].map((text) => expect.stringMatching(text)));
  expect(status).not.toBe(0);
  expect(box.snapshot()).toEqual(before);
});

test('check follows references that were never built', () => {
  const box = workspace();
  const before = box.snapshot();
  expect(box.tsomp('check')).toEqual(printed(''));
  expect(box.snapshot()).toEqual(before);
  box.write({ 'lib/src/fails.ts': WITH_ERROR });
  const { status, stdout } = box.tsomp('check');
  expect(diagnosticsIn(stdout)).toEqual([expect.stringMatching(/^lib\/src\/fails\.ts.*total/)]);
  expect(status).not.toBe(0);
});

test.each([
  [['build'], {}, '"tsomp init" writes one'],
  [['check', '-p', 'nowhere.json'], {}, 'nowhere.json does not exist'],
  [['build', '--showConfig'], {}, 'Run "tsc --showConfig"'],
  [['build', '--outDri', 'x'], {}, "Did you mean 'outDir'?"],
  [['build'], { 'tsconfig.json': '{ "compilerOptions": { "strict": 1 } }', 'a.ts': '' }, 'tsconfig.json(1,34): error'],
])('tsomp %j says what is wrong', (args, files, message) => {
  const { status, stdout, stderr } = new Sandbox(files).tsomp(...args);
  expect(stdout + stderr).toContain(message);
  expect(status).not.toBe(0);
});

import { once } from 'node:events';
import { expect, test } from 'vitest';
import { PARALLEL, project, SOURCES, tsconfig, WITH_ERROR, WITH_WARNING } from '../hosts/programs.js';
import { NODE, printed, Sandbox, TSOMP } from '../hosts/sandbox.js';

test.each([
  ['an ES module project', project()],
  ['a CommonJS project', project({ module: 'commonjs' }, 'commonjs')],
  ['a folder with no package.json, tsconfig.json or node_modules', SOURCES],
  ['such a folder, with require', { ...SOURCES, 'src/main.ts': `console.log(require('./loop').report(63));` }],
  ['a project that does not include the file', { ...project(), 'tsconfig.json': { include: ['other'] } }],
  ['a project that only checks', project({ noEmit: true, composite: true, module: 'preserve', target: 'esnext' })],
])('it runs on two threads in %s, and leaves no files', (_, files) => {
  const box = new Sandbox(files);
  const before = box.snapshot();
  expect(box.tsomp('run', 'src/main.ts')).toEqual(printed(PARALLEL));
  expect(box.snapshot()).toEqual(before);
});

test.each([
  ['main.mts', 'import.meta.filename, import.meta.dirname'],
  ['main.cts', 'require.main === module && __filename, __dirname'],
  ['main.ts', 'require.main === module && __filename, __dirname'],
])('%s gets its place, arguments and input, and sets the exit code', (name, place) => {
  const main = `process.stdin.on('data', (input) => {
      console.log(JSON.stringify([${place}, ...process.argv.slice(1), String(input)]));
      process.exitCode = 7;
    });`;
  const box = new Sandbox({ [name]: main });
  const args = ['--help', '-p', 'two words', '--', '007'];
  const { status, stdout } = box.exec(NODE, [TSOMP, 'run', name, ...args], { input: 'typed' });
  expect(JSON.parse(stdout)).toEqual([box.path(name), box.dir, box.path(name), ...args, 'typed']);
  expect(status).toBe(7);
});

test('signals reach the program', async () => {
  const main = `process.on('SIGINT', () => console.log('caught')); setInterval(() => {}, 1000); console.log('ready');`;
  const program = new Sandbox({ 'main.ts': main }).start(TSOMP, 'run', 'main.ts');
  await program.until(/ready/);
  program.child.kill('SIGINT');
  await program.until(/caught/);
  program.child.kill('SIGTERM');
  expect(await once(program.child, 'exit')).toEqual([null, 'SIGTERM']);
});

test('a forked child may be TypeScript', () => {
  const start = `import { fork } from 'node:child_process';\nawait null;\nfork('src/main.ts');`;
  expect(new Sandbox({ ...SOURCES, 'start.ts': start }).tsomp('run', 'start.ts')).toEqual(printed(PARALLEL));
});

test('warnings, type errors and errors in unrelated files do not stop it', () => {
  const main = `import './warns.js';\nconst text: string = 1;\nconsole.log(text);`;
  const box = new Sandbox({ ...project(), 'src/main.ts': main, 'src/warns.ts': WITH_WARNING, 'src/x.ts': WITH_ERROR });
  const stderr = expect.stringMatching(/^src\/warns\.ts\(\d+,\d+\): warning .*\n$/);
  expect(box.tsomp('run', 'src/main.ts')).toEqual({ status: 0, stdout: '1\n', stderr });
});

test.each([
  ["an error of tsomp's", { 'bad.ts': WITH_ERROR }, /^bad\.ts\(\d+,\d+\): error .*total.*\n$/],
  ['a syntax error', { 'bad.ts': 'let = = 1;' }, /^bad\.ts\(1,7\): error TS1109/],
  ['a broken tsconfig.json', { 'bad.ts': '', 'tsconfig.json': '{ "files": [' }, /^tsconfig\.json\(1,13\): error/],
])('%s stops it before anything runs', (_, files, message) => {
  const box = new Sandbox({ 'main.cts': `console.log('started');\nimport './bad.js';`, ...files });
  expect(box.tsomp('run', 'main.cts')).toEqual({ status: 1, stdout: '', stderr: expect.stringMatching(message) });
});

test('options come from --project, or from the referenced project that lists the file', () => {
  const main = `class Legacy { @((...args: unknown[]) => console.log(args.length)) method() {} }`;
  const legacy = tsconfig({ experimentalDecorators: true });
  const box = new Sandbox({ 'src/main.ts': main, 'tsconfig.legacy.json': legacy });
  expect(box.tsomp('run', '-p', 'tsconfig.legacy.json', 'src/main.ts')).toEqual(printed('3\n'));
  box.write({ 'tsconfig.json': { files: [], references: [{ path: './tsconfig.legacy.json' }] } });
  expect(box.tsomp('run', 'src/main.ts')).toEqual(printed('3\n'));
});

test.each([
  [['run', 'missing.ts'], 'There is no file missing.ts'],
  [['run', '-p', 'nowhere', 'main.ts'], 'tsconfig.json does not exist'],
  [['run'], 'Not enough'],
  [['run', '--fast', 'main.ts'], 'tsomp --help'],
  [['biuld'], 'Did you mean build?'],
  [[], 'Name a command'],
])('tsomp %j says what is wrong', (args, message) => {
  const result = new Sandbox({ 'main.ts': '' }).tsomp(...args);
  expect(result).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining(message) });
});

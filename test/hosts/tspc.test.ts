import path from 'node:path';
import { describe, expect, test } from 'vitest';
import * as programs from './programs.js';
import { diagnosticsIn, ENTRIES, PARALLEL, project, WITH_ERROR, WITH_WARNING } from './programs.js';
import { printed, Sandbox, TYPESCRIPT } from './sandbox.js';

const { program, plain } = ENTRIES;

describe.each([
  ['program', '6', 'module'],
  ['program', '5.9', 'commonjs'],
  ['plain', '6', 'commonjs'],
  ['plain', '5.9', 'module'],
] as const)('the %s entry, TypeScript %s, type %s', (entry, version, type) => {
  const options = { plugins: [ENTRIES[entry]], sourceMap: true, declaration: true, noEmitOnError: true };
  const box = new Sandbox({ ...project(options, type), 'src/warns.ts': WITH_WARNING }).link();

  test('a warning is printed once and fails nothing', () => {
    const { status, stdout, stderr } = box.tspc([], version);
    expect(diagnosticsIn(stdout)).toEqual([expect.stringMatching(/^src\/warns\.ts\(\d+,\d+\): warning .*callback/)]);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  });

  test('the loop runs on two threads', () => {
    expect(box.node('out/main.js')).toEqual(printed(PARALLEL));
  });

  test('stacks lead to the source lines, on either thread', () => {
    for (const first of ['-1', programs.FAILING_ARGUMENT]) {
      const { stderr } = box.node('--enable-source-maps', 'out/main.js', first);
      expect(stderr).toMatch(/RangeError.*negative[^]*helper\.ts:2:[^]*loop\.ts:9:/);
    }
  });

  test('declarations, and files that no directive reaches, are those of tsc', () => {
    const untouched = (): [string, string][] =>
      Object.entries(box.snapshot('out')).filter(([name]) => /\.d\.ts$|main\./.test(name));
    const lowered = untouched();
    expect(box.node(path.join(TYPESCRIPT[version], 'bin/tsc'))).toEqual(printed(''));
    expect(box.node('out/main.js')).toEqual(printed(programs.SERIAL));
    expect(lowered).toEqual(untouched());
  });

  test('an error fails the build, and noEmitOnError holds', () => {
    box.write({ 'src/fails.ts': WITH_ERROR });
    const { status, stdout } = box.tspc(['--outDir', 'blocked'], version);
    expect(stdout.match(/^src\/fails\.ts\(\d+,\d+\): error .*total/gm)).toHaveLength(1);
    expect(status).toBe(1);
    expect(box.snapshot('blocked')).toEqual({});
  });
});

test.each([
  ['program', ['--noEmit']],
  ['program', ['--noEmit', '--incremental']],
  ['program', ['--noCheck', '--incremental']],
  ['program', []],
  ['plain', ['--noEmit']],
  ['plain', []],
] as const)('the %s entry reports errors and warnings once under %j', (entry, flags) => {
  const files = { 'src/fails.ts': WITH_ERROR, 'src/warns.ts': WITH_WARNING };
  const { status, stdout } = new Sandbox({ ...project({ plugins: [ENTRIES[entry]] }), ...files }).link().tspc(flags);
  expect(diagnosticsIn(stdout)).toEqual([expect.stringContaining(': error '), expect.stringContaining(': warning ')]);
  expect(status).not.toBe(0);
});

test('--pretty shows a warning with its source line', () => {
  const box = new Sandbox({ ...project({ plugins: [program] }), 'src/warns.ts': WITH_WARNING }).link();
  const { status, stdout } = box.tspc(['--pretty', '--noEmit']);
  expect(stdout).toContain('\x1b[93mwarning');
  expect(stdout).toContain('~');
  expect(status).toBe(0);
});

test('repeated entries lower once', () => {
  const [single, ...repeated] = [[program], [plain, program, { ...program, name: undefined }], [plain, plain]].map(
    (plugins) => {
      const box = new Sandbox({ ...project({ plugins }), 'src/warns.ts': WITH_WARNING }).link();
      return [box.tspc(), box.snapshot('out')];
    },
  );
  expect(repeated).toEqual([single, single]);
});

test('the program entry lowers before other transformers, which still run', () => {
  const plugins = [{ transform: './rename.cjs' }, program];
  const rename = `module.exports = (program, config, { ts }) => (context) => function visit(node) {
    if (ts.isTemplateHead(node) && node.text === 'sum ') return ts.factory.createTemplateHead('total ');
    return ts.visitEachChild(node, visit, context);
  };`;
  const box = new Sandbox({ ...project({ plugins }), 'rename.cjs': rename }).link();
  expect(box.tspc()).toEqual(printed(''));
  expect(box.node('out/main.js')).toEqual(printed(PARALLEL.replace('sum', 'total')));
});

test('CRLF, a byte-order mark, tabs and non-ASCII names change nothing', () => {
  const untidy = (text: string): string =>
    `\uFEFF${text}`
      .replaceAll('\n', '\r\n')
      .replaceAll('  ', '\t')
      .replaceAll('weight', 'Gewicht重さ')
      .replace(/\bsum\b(?! \$)/g, 'Σ')
      .replace('./helper.js', './mön ami/助手.js');
  const box = new Sandbox(project({ plugins: [program], sourceMap: true })).link();
  box.write({ 'src/loop.ts': untidy(programs.LOOP), 'src/mön ami/助手.ts': untidy(programs.HELPER) });
  expect(box.tspc()).toEqual(printed(''));
  expect(box.node('out/main.js')).toEqual(printed(PARALLEL));
  const { stderr } = box.node('--enable-source-maps', 'out/main.js', programs.FAILING_ARGUMENT);
  expect(stderr).toMatch(/助手\.ts:2:[^]*loop\.ts:9:/);
});

test('a host that passes no compiler is told what to do', () => {
  const { stderr } = new Sandbox().link().node('-e', `require('tsomp/transformer')({})`);
  expect(stderr).toContain('must be loaded by ts-patch');
});

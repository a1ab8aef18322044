// These tests install from the npm registry, or from npm's cache where it has the packages.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { PARALLEL, project, SERIAL } from '../hosts/programs.js';
import { printed, root, Sandbox, TYPESCRIPT, type Result } from '../hosts/sandbox.js';

function succeeded(result: Result): string {
  expect(result).toMatchObject({ status: 0 });
  return result.stdout;
}

const npm = (box: Sandbox, ...args: string[]): string => succeeded(box.exec('npm', [...args, '--prefer-offline']));
const npx = (box: Sandbox, name: string, ...args: string[]): Result => box.node(`node_modules/.bin/${name}`, ...args);

/** Packs a copy, because packing rebuilds dist/, which other tests are using. */
function pack(): string {
  const manifest = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));
  const copy = new Sandbox({ 'package.json': { ...manifest, scripts: {} } });
  for (const name of manifest.files) fs.cpSync(path.join(root, name), copy.path(name), { recursive: true });
  return copy.path(npm(copy, 'pack', '--silent').trim());
}

describe('the tarball, beside TypeScript 7 and without @types/node', () => {
  const box = new Sandbox(project());
  beforeAll(() => void npm(box, 'install', pack(), 'typescript@7'), 300_000);

  test("it leaves the project's tsc alone, and brings no ts-patch", () => {
    expect(npx(box, 'tsc', '--version').stdout).toMatch(/^Version 7\./);
    expect(box.read('package-lock.json')).not.toContain('node_modules/ts-patch');
  });

  test('the commands work', () => {
    expect(succeeded(npx(box, 'tsomp', 'init'))).toContain('TypeScript 7');
    expect(npx(box, 'tsc')).toEqual(printed(''));
    expect(box.node('out/main.js')).toEqual(printed(SERIAL));
    expect(npx(box, 'tsomp', 'check')).toEqual(printed(''));
    expect(npx(box, 'tsomp', 'build')).toEqual(printed(''));
    expect(box.node('out/main.js')).toEqual(printed(PARALLEL));
    expect(npx(box, 'tsomp', 'run', 'src/main.ts')).toEqual(printed(PARALLEL));
    expect(box.node('--import', 'tsomp/register', 'src/main.ts')).toEqual(printed(PARALLEL));
  });

  test('import and require give the same names, and load nothing else', () => {
    const probe = `const required = require('tsomp');
      import('tsomp').then((imported) => console.log(
        String(Object.keys(imported).sort()) === String(Object.keys(required).sort()),
        imported.shared(Float64Array, 3).length,
        Object.keys(require.cache).length,
      ));`;
    expect(box.node('-e', probe)).toEqual(printed('true 3 1\n'));
  });

  test.each([
    ['nodenext', 'nodenext', '6'],
    ['bundler', 'preserve', '6'],
    ['node10', 'commonjs', '5.9'],
  ] as const)('it has types under %s resolution', (moduleResolution, module, version) => {
    const use = `import { shared } from 'tsomp';
      export const numbers: Float64Array = shared(Float64Array, 3);
      // @ts-expect-error The result is not 'any'.
      export const text: string = shared(Float64Array, 3);`;
    const compilerOptions = { moduleResolution, module, target: 'es2022', lib: ['es2022'], types: [], noEmit: true };
    const config = { compilerOptions: { ...compilerOptions, strict: true }, files: ['use.mts', 'use.cts'] };
    box.write({ 'types/use.mts': use, 'types/use.cts': use, 'types/tsconfig.json': config });
    expect(box.node(path.join(TYPESCRIPT[version], 'bin/tsc'), '-p', 'types')).toEqual(printed(''));
  });
});

// npm installs every development dependency to build a git dependency, which takes too long for each local run.
test.runIf(process.env.CI)(
  'it installs from a git URL, into a project with no typescript',
  { timeout: 300_000 },
  () => {
    const box = new Sandbox(project());
    npm(box, 'install', `git+${pathToFileURL(root)}`);
    expect(npx(box, 'tsomp', 'build')).toEqual(printed(''));
    expect(box.node('out/main.js')).toEqual(printed(PARALLEL));
  },
);

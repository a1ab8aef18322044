import path from 'node:path';
import { ts } from '../../transformer/typescript.js';

interface Manifest {
  readonly version?: string;
  readonly dependencies?: Record<string, string>;
  readonly devDependencies?: Record<string, string>;
}

function nearest(folder: string, name: string): string | undefined {
  return ts.findConfigFile(folder, ts.sys.fileExists, name);
}

const read = (file: string): Manifest => (ts.readConfigFile(file, ts.sys.readFile).config ?? {}) as Manifest;

/** The range that the project or its workspace asks for. npm also hoists tsomp's own typescript, which does not count. */
function declaredRange(folder: string, name: string): string | undefined {
  const file = nearest(folder, 'package.json');
  if (!file) return undefined;
  const { dependencies, devDependencies } = read(file);
  const above = path.resolve(file, '../..');
  const isTop = above === path.resolve(file, '..');
  return devDependencies?.[name] ?? dependencies?.[name] ?? (isTop ? undefined : declaredRange(above, name));
}

function installedVersion(folder: string, name: string): string | undefined {
  const file = nearest(folder, `node_modules/${name}/package.json`);
  return file && read(file).version;
}

export function nextStep(folder: string): string {
  const install = installedVersion(folder, 'tsomp') ? '' : 'Install the runtime with "npm install tsomp". ';
  const ownCommands = 'Compile with "npx tsomp build", or run a file with "npx tsomp run file.ts".';
  const range = declaredRange(folder, 'typescript');
  if (range === undefined) return install + ownCommands;

  const version = installedVersion(folder, 'typescript') ?? range;
  const [major = 0, minor = 0] = /\d+(\.\d+)?/.exec(version)?.[0].split('.').map(Number) ?? [];
  if (major >= 7)
    return `${install}TypeScript ${major} loads no plugins, so its tsc writes serial code. ${ownCommands}`;
  if (major < 5 || (major === 5 && minor < 9)) {
    return `${install}The plugin needs TypeScript 5.9 or 6, and this project has ${version}. ${ownCommands}`;
  }
  const patch = installedVersion(folder, 'ts-patch') ? 'Compile' : 'Run "npm install -D ts-patch@3", then compile';
  return `${install}${patch} with "npx tspc" in place of tsc, or run a file with "npx tsomp run file.ts".`;
}

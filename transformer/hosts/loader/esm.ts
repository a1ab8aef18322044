import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Compiled } from './compiled.js';
import { findSource, isInPackage, isSource } from './resolve.js';

export interface Request {
  readonly specifier: string;
  readonly parentURL?: string;
}

export interface Loaded {
  readonly format: 'module';
  readonly source: string;
  readonly shortCircuit: true;
}

export function sourceAt(url: string): string | undefined {
  const file = url.startsWith('file:') ? fileURLToPath(url) : undefined;
  return file && isSource(file) ? file : undefined;
}

/** What the hooks for `import` do, whether Node calls them synchronously or on its hook thread. */
export class EsmLoader {
  readonly #imports = new Map<string, Compiled['imports']>();
  #entry: string | undefined;

  /** Returns what Node should resolve in place of the request. */
  redirect({ specifier, parentURL }: Request): Request {
    if (!parentURL) this.#entry = specifier;
    if (!parentURL?.startsWith('file:')) return { specifier, parentURL };
    const parent = fileURLToPath(parentURL);
    const imports = this.#imports.get(parent);
    // Lowered code needs the runtime of the compiler that wrote it, installed in the project or not.
    if (imports && specifier === 'tsomp') return { specifier, parentURL: import.meta.url };

    const known = imports?.get(specifier);
    if (known) return { specifier: pathToFileURL(known).href, parentURL };
    if (!/^(\.\.?(\/|$)|\/|file:)/.test(specifier) || (!imports && isInPackage(parent)))
      return { specifier, parentURL };
    const url = new URL(specifier, parentURL);
    const found = findSource(fileURLToPath(url));
    return { specifier: found ? pathToFileURL(found).href + url.search + url.hash : specifier, parentURL };
  }

  load(file: string, compiled: Compiled): Loaded {
    this.#imports.set(file, compiled.imports);
    const isEntry = this.#entry !== undefined && path.resolve(sourceAt(this.#entry) ?? this.#entry) === file;
    const source = compiled.format === 'module' ? compiled.code : facade(file, compiled.exports, isEntry);
    return { format: 'module', source, shortCircuit: true };
  }
}

/**
 * An ES module that stands for a CommonJS one. Given CommonJS source, Node would run it with a reduced `require`;
 * given none, it would look for the exports in the TypeScript text.
 */
function facade(file: string, names: readonly string[], isEntry: boolean): string {
  const quote = JSON.stringify;
  return [
    `import Module from 'node:module';`,
    `const loaded = Module._load(${quote(file)}, null, ${isEntry});`,
    `export default loaded;`,
    ...names.map((name, i) => `const _${i} = loaded[${quote(name)}]; export { _${i} as ${quote(name)} };`),
  ].join('\n');
}

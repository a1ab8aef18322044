import Module, { createRequire } from 'node:module';
import path from 'node:path';
import type { Compile, Compiled, Format } from './compiled.js';
import { findSource, isInPackage, SOURCE_EXTENSIONS } from './resolve.js';

/** The parts of Node's CommonJS loader that have no public hook before Node 22.15. */
interface CommonJsLoader {
  _extensions: Record<string, (module: CompilingModule, file: string) => void>;
  _resolveFilename(specifier: string, parent: Module | null | undefined, ...rest: unknown[]): string;
}

interface CompilingModule extends Module {
  _compile(code: string, file: string, format: Format): void;
}

export function hookRequire(compile: Compile): void {
  const loader = Module as unknown as CommonJsLoader;
  const runtime = createRequire(import.meta.url).resolve('tsomp');
  const importsOf = new Map<string, Compiled['imports']>();

  function load(module: CompilingModule, file: string): void {
    const { code, format, imports } = compile(file);
    importsOf.set(file, imports);
    module._compile(code, file, format);
  }

  function redirect(specifier: string, parent: string): string | undefined {
    const imports = importsOf.get(parent);
    if (imports && specifier === 'tsomp') return runtime;
    const isPath = /^\.\.?([\\/]|$)/.test(specifier) || path.isAbsolute(specifier);
    const mayBeSource = isPath && (imports || !isInPackage(parent));
    return imports?.get(specifier) ?? (mayBeSource ? findSource(path.resolve(parent, '..', specifier)) : undefined);
  }

  // Not enumerable, or Node would try these extensions inside every package as well.
  for (const extension of SOURCE_EXTENSIONS) {
    Object.defineProperty(loader._extensions, extension, { value: load, configurable: true, writable: true });
  }
  const { _resolveFilename } = loader;
  loader._resolveFilename = (specifier, parent, ...rest) => {
    const redirected = parent?.filename ? redirect(specifier, parent.filename) : undefined;
    return _resolveFilename.call(loader, redirected ?? specifier, parent, ...rest);
  };
}

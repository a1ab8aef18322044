import type { ExternalSpec } from '../interface.js';
import { node } from '../node.js';
import { libraryExports } from './library.js';
import type { Unit } from './unit.js';

/** An `ExternalSpec` whose specifier is resolved, as JSON: the same on every thread. */
export type ExternalKey = string;

const loaded = new Map<ExternalKey, unknown>();
const keys = new WeakMap<ExternalSpec, ExternalKey>();

function follow(module: unknown, { how, path }: ExternalSpec): unknown {
  const lacksDefault = how !== 'import' && !(module as { __esModule?: boolean } | undefined)?.__esModule;
  const steps = lacksDefault && path[0] === 'default' ? path.slice(1) : path;
  return steps.reduce((value, key) => (value as Record<string, unknown>)[key], module);
}

export function loadBuiltin(spec: ExternalSpec): unknown {
  const value = follow(spec.specifier === 'tsomp' ? libraryExports() : process.getBuiltinModule(spec.specifier), spec);
  loaded.set(JSON.stringify(spec), value);
  return value;
}

/** Finds the file that the unit's own module loaded `value` from. Throws if there is none, as in a bundle. */
export function resolvePackage(spec: ExternalSpec, unit: Unit, value: unknown): ExternalKey {
  // A worker has only values that it has loaded by their keys.
  let key = unit.module.locate ? keys.get(spec) : [...loaded].find(([, known]) => known === value)?.[0];
  if (key === undefined) {
    const [base, resolve] = unit.module.locate!();
    let specifier = spec.how === 'import' ? resolve?.(spec.specifier) : undefined;
    if (specifier === undefined) {
      specifier = node.module.createRequire(base).resolve(spec.specifier);
      if (spec.how === 'import') specifier = node.url.pathToFileURL(specifier).href;
    }
    keys.set(spec, (key = JSON.stringify({ ...spec, specifier })));
  }
  loaded.set(key, value);
  return key;
}

export function isLoaded(key: ExternalKey): boolean {
  return loaded.has(key);
}

export async function loadPackage(key: ExternalKey): Promise<void> {
  const spec = JSON.parse(key) as ExternalSpec;
  const { specifier } = spec;
  const module: unknown =
    spec.how === 'import' ? await import(specifier) : node.module.createRequire(specifier)(specifier);
  loaded.set(key, follow(module, spec));
}

/** For a task, which cannot wait for an `import()`. */
export function requirePackage(key: ExternalKey): void {
  if (loaded.has(key)) return;
  const spec = JSON.parse(key) as ExternalSpec;
  const file = spec.how === 'import' ? node.url.fileURLToPath(spec.specifier) : spec.specifier;
  const module: unknown = node.module.createRequire(file)(file);
  const isWrapped = spec.how === 'import' && !node.util.types.isModuleNamespaceObject(module);
  loaded.set(key, follow(isWrapped ? { ...(module as object), default: module } : module, spec));
}

export function externalValue(key: ExternalKey): unknown {
  if (loaded.has(key)) return loaded.get(key);
  const spec = JSON.parse(key) as ExternalSpec;
  return spec.how === 'builtin' ? loadBuiltin(spec) : undefined;
}

/** Finds a class among what this thread has loaded: the value itself, or its property of the class's name. */
export function findExternalClass(target: { name: string }): [key: ExternalKey, property?: string] | undefined {
  for (const [key, value] of loaded) {
    if (value === target) return [key];
    if ((value as Record<string, unknown> | undefined)?.[target.name] === target) return [key, target.name];
  }
  return undefined;
}

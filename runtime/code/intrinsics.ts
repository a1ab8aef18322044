import { libraryExports } from './library.js';

/** Globals that every thread has, and whose functions behave alike on all. */
const GLOBALS = (
  'Object Function Array Number Boolean String Symbol BigInt Math JSON Reflect Atomics Date RegExp Map Set WeakMap ' +
  'WeakSet WeakRef Promise Error AggregateError EvalError RangeError ReferenceError SyntaxError TypeError URIError ' +
  'ArrayBuffer SharedArrayBuffer DataView Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array ' +
  'Uint32Array Float16Array Float32Array Float64Array BigInt64Array BigUint64Array Buffer Intl URL URLSearchParams ' +
  'TextEncoder TextDecoder parseInt parseFloat isNaN isFinite encodeURI encodeURIComponent decodeURI ' +
  'decodeURIComponent atob btoa console'
).split(' ');

/** Objects that programs are known to extend or patch. */
const PATCHABLE = ['Math', 'Object', 'Array', 'Number', 'String', 'Date', 'JSON', 'Map', 'Set', 'BigInt'];

const LIBRARY = 'tsomp';

let paths: Map<unknown, string> | undefined;

function rootOf(name: string): unknown {
  return name === LIBRARY ? libraryExports() : (globalThis as Record<string, unknown>)[name];
}

function isNative(value: unknown): boolean {
  return typeof value === 'function' && Function.prototype.toString.call(value).endsWith('[native code] }');
}

function listIntrinsics(): Map<unknown, string> {
  const found = new Map<unknown, string>();
  const add = (value: unknown, path: string, depth: number): void => {
    if (Object(value) !== value || found.has(value)) return;
    found.set(value, path);
    if (depth === 0) return;
    const mustBeNative = PATCHABLE.includes(path.split('.')[0]);
    for (const key of Object.getOwnPropertyNames(value)) {
      const member: unknown = Object.getOwnPropertyDescriptor(value, key)!.value;
      if (key === 'prototype') add(member, `${path}.${key}`, 1);
      else if (key === 'constructor' || typeof member !== 'function') continue;
      else if (!mustBeNative || isNative(member)) add(member, `${path}.${key}`, path === LIBRARY ? 1 : 0);
    }
  };
  for (const name of [...GLOBALS, LIBRARY]) add(rootOf(name), name, 1);
  return found;
}

/** A path such as `Math.sqrt`, if every thread has its own `value`. */
export function intrinsicPathOf(value: unknown): string | undefined {
  return (paths ??= listIntrinsics()).get(value);
}

export function intrinsicAt(path: string): unknown {
  const [root, ...keys] = path.split('.');
  return keys.reduce((value, key) => (value as Record<string, unknown>)[key], rootOf(root));
}

/** A built-in member of this name that the program has replaced or added: other threads would not see that. */
function patchedBuiltin(name: string): string | undefined {
  for (const global of PATCHABLE) {
    const root = rootOf(global) as { prototype?: object };
    for (const owner of [root, root.prototype]) {
      const member: unknown = owner && Object.getOwnPropertyDescriptor(owner, name)?.value;
      if (typeof member === 'function' && !isNative(member)) {
        return owner === root ? `${global}.${name}` : `${global}.prototype.${name}`;
      }
    }
  }
  return undefined;
}

/** Why code that mentions these names cannot run on other threads, if a patched built-in is among them. */
export function patchAmong(names: Iterable<PropertyKey>): string | undefined {
  for (const name of names) {
    const patched =
      typeof name === 'string' && ((name === 'stringify' && patchedBuiltin('toJSON')) || patchedBuiltin(name));
    if (patched) return `the program has set \`${patched}\`, and other threads would not see that`;
  }
  return undefined;
}

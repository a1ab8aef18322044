import type { PrivateFields } from '../code/classes.js';
import { node } from '../node.js';
import { Kind } from './tape.js';

export type Key = string | symbol;
export type Fields = Record<Key, unknown>;

/** One letter for each key of a shape. */
export const enum Attribute {
  Plain = 'p',
  Hidden = 'h',
  Accessor = 'a',
  HiddenAccessor = 'g',
}

export const enum Lock {
  None,
  NoExtensions,
  Sealed,
  Frozen,
}

export function isAccessor(attribute: string): boolean {
  return attribute === Attribute.Accessor || attribute === Attribute.HiddenAccessor;
}

export function isEnumerable(attribute: string): boolean {
  return attribute === Attribute.Plain || attribute === Attribute.Accessor;
}

export function attributeOf(target: object, key: Key, kind: Kind): Attribute {
  const descriptor = Object.getOwnPropertyDescriptor(target, key);
  if (!descriptor) return Attribute.Hidden;
  // Newer V8s keep an error's stack behind an accessor of their own.
  if ('value' in descriptor || (kind === Kind.Error && key === 'stack')) {
    return descriptor.enumerable ? Attribute.Plain : Attribute.Hidden;
  }
  return descriptor.enumerable ? Attribute.Accessor : Attribute.HiddenAccessor;
}

export function lockOf(target: object): Lock {
  if (Object.isExtensible(target)) return Lock.None;
  return Object.isFrozen(target) ? Lock.Frozen : Object.isSealed(target) ? Lock.Sealed : Lock.NoExtensions;
}

export function applyLock(target: object, lock: Lock): void {
  if (lock === Lock.Frozen) Object.freeze(target);
  else if (lock === Lock.Sealed) Object.seal(target);
  else if (lock === Lock.NoExtensions) Object.preventExtensions(target);
}

export function isIndex(key: Key): boolean {
  return typeof key === 'string' && String(Number(key) >>> 0) === key;
}

/** The keys that are an object's fields, as opposed to its elements or a class's methods. */
export function fieldKeysOf(target: object, kind: Kind): Key[] {
  const keys = Reflect.ownKeys(target);
  if (kind === Kind.Closure) return keys.filter((key) => Object.prototype.propertyIsEnumerable.call(target, key));
  return kind === Kind.Array ? keys.filter((key) => key !== 'length' && !isIndex(key)) : keys;
}

const SHORT_ARRAY = 48;
const NO_ELEMENTS = { maxArrayLength: 0, depth: 0, customInspect: false, breakLength: Infinity };

/** Whether an array or typed array has enumerable keys beside its indexes, such as `-1`. */
export function hasNamedKeys(array: ArrayLike<unknown>): boolean {
  // Listing keys makes a string of each index. `inspect` is the one public way to skip them.
  if (array.length > SHORT_ARRAY) return !node.util.inspect(array, NO_ELEMENTS).endsWith(' more items ]');
  const last = Object.keys(array).at(-1);
  return last !== undefined && !isIndex(last);
}

export function sameKeys(a: readonly Key[], b: readonly Key[], count: number): boolean {
  if (a.length !== count) return false;
  for (let index = 0; index < count; index++) if (a[index] !== b[index]) return false;
  return true;
}

/** Sets a field as a definition would: no setter runs, and `__proto__` is a name like any other. */
export function defineField(target: object, key: Key, value: unknown, enumerable = true): void {
  Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
}

export function readField(target: object, key: Key, privates: PrivateFields): unknown {
  const accessor = typeof key === 'symbol' ? privates.get(key) : undefined;
  return accessor ? accessor[0](target) : (target as Fields)[key];
}

/** Sets all the elements, entries or the time. */
export function replaceContents(target: unknown, contents: readonly unknown[]): void {
  if (Array.isArray(target)) {
    target.length = contents.length;
    contents.forEach((element, index) => (target[index] = element));
  } else if (target instanceof Map) {
    Map.prototype.clear.call(target);
    for (let at = 0; at < contents.length; at += 2) Map.prototype.set.call(target, contents[at], contents[at + 1]);
  } else if (target instanceof Set) {
    Set.prototype.clear.call(target);
    for (const item of contents) Set.prototype.add.call(target, item);
  } else Date.prototype.setTime.call(target, contents[0] as number);
}

import { privateFieldsOf, privateNameOf, rebuilderOf } from '../code/classes.js';
import { node } from '../node.js';
import { isStandIn } from './absent.js';
import { familyOf } from './family.js';
import { fieldKeysOf } from './shape.js';
import { Kind } from './tape.js';
import { copyView, memoryOf, type View } from './views.js';

/** An empty object of a kind that holds fields and contents. */
export function makeBare(kind: Kind, prototype: object | null): object {
  if (kind === Kind.Object) return prototype === Object.prototype ? {} : (Object.create(prototype) as object);
  let bare: object;
  if (kind === Kind.Error) {
    const error = new Error();
    delete error.stack;
    bare = error;
  } else {
    bare = kind === Kind.Map ? new Map() : kind === Kind.Set ? new Set() : kind === Kind.Date ? new Date() : [];
  }
  return Object.getPrototypeOf(bare) === prototype ? bare : (Object.setPrototypeOf(bare, prototype) as object);
}

interface CopyRules {
  /** Leaves out the symbols that stand for private names. */
  readonly publicOnly?: boolean;
  /** Views of such memory are kept as they are. */
  readonly keeps?: (memory: ArrayBufferLike) => boolean;
}

/** Copies data deeply. Functions, the keys of maps and sets, and objects whose state is hidden are kept as they are. */
export function deepCopy<T>(root: T, rules: CopyRules = {}): T {
  if (typeof root !== 'object' || root === null) return root;
  const copies = new Map<object, object>();

  const copyOf = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null || isStandIn(value)) return value;
    if (copies.has(value)) return copies.get(value);
    const prototype = Object.getPrototypeOf(value) as object | null;
    const family = familyOf(prototype, value);
    if (!family || family.kind === Kind.Recipe || family.kind === Kind.RegExp) return value;
    let copy: object;
    if (family.kind === Kind.View) {
      const view = value as View;
      if (rules.keeps?.(memoryOf(view))) return value;
      copy = copyView(view, family.type, new ArrayBuffer(view.byteLength));
    } else {
      const rebuilder = prototype === Object.prototype ? undefined : rebuilderOf(prototype);
      if (typeof rebuilder === 'string' || node.util.types.isProxy(value)) return value;
      copy = makeBare(family.kind, prototype);
      if (rebuilder) copy = rebuilder(copy);
    }
    copies.set(value, copy);
    return copy;
  };

  const fill = (value: object, copy: object): void => {
    const prototype = Object.getPrototypeOf(value) as object | null;
    const { kind } = familyOf(prototype, value)!;
    if (kind === Kind.View) return;
    if (Array.isArray(value)) {
      for (let index = 0; index < value.length; index++) {
        if (index in value) (copy as unknown[])[index] = copyOf(value[index]);
      }
      (copy as unknown[]).length = value.length;
      if (prototype === Array.prototype) return;
    } else if (value instanceof Map) {
      Map.prototype.forEach.call(value, (item, key) => Map.prototype.set.call(copy, key, copyOf(item)));
    } else if (value instanceof Set) {
      Set.prototype.forEach.call(value, (item) => Set.prototype.add.call(copy, item));
    } else if (value instanceof Date) {
      (copy as Date).setTime(value.getTime());
    }
    for (const key of fieldKeysOf(value, kind)) {
      if (rules.publicOnly && typeof key === 'symbol' && privateNameOf(key)) continue;
      let descriptor = Object.getOwnPropertyDescriptor(value, key)!;
      if (kind === Kind.Error && key === 'stack') descriptor = { value: (value as Error).stack, writable: true };
      if ('value' in descriptor) descriptor.value = copyOf(descriptor.value);
      Object.defineProperty(copy, key, descriptor);
    }
    for (const [get, set] of privateFieldsOf(prototype).values()) set(copy, copyOf(get(value)));
  };

  const result = copyOf(root) as T;
  // The map grows while it is walked, so depth costs no stack.
  for (const [value, copy] of copies) fill(value, copy);
  return result;
}

/** Shared memory that stands in for the program's ordinary arrays in the current region. */
const stagingMemory = new WeakSet<object>();

function sliceUnshared(this: SharedArrayBuffer, start?: number, end?: number): ArrayBuffer {
  return new Uint8Array(this).slice(start, end).buffer;
}

/** Makes copies that the program takes of this memory ordinary, as they would be of the original. */
export function markAsStaging(memory: object): void {
  if (!stagingMemory.has(memory)) Object.defineProperty(memory, 'slice', { value: sliceUnshared });
  stagingMemory.add(memory);
}

/** `structuredClone` for compiled units: it would share a staged array, where the serial program gets a copy. */
export function cloneUnshared(value: unknown, options?: Parameters<typeof structuredClone>[1]): unknown {
  return structuredClone(deepCopy(value, { keeps: (memory) => !stagingMemory.has(memory) }), options);
}

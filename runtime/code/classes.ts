import type { CaptureReader, PrivateAccessor } from '../interface.js';
import { closureOf, setClosure, type Closure } from './closure.js';
import type { Unit } from './unit.js';

export type Constructor = new (...args: unknown[]) => object;
export type PrivateFields = ReadonlyMap<symbol, PrivateAccessor>;

interface ClassClosure extends Closure {
  readonly accessors: readonly PrivateAccessor[];
  /** The prototype's members when the class was defined. */
  readonly members: PropertyDescriptorMap;
}

const PRIVATE_KEY = /^(#[^@]+)@tsomp:/;
const NO_FIELDS: PrivateFields = new Map();

export const rebuild = { active: false };

export function defineClass(
  target: object,
  unit: Unit,
  read: CaptureReader | undefined,
  accessors: readonly PrivateAccessor[],
): void {
  const members = Object.getOwnPropertyDescriptors((target as Constructor).prototype);
  const closure: ClassClosure = { unit, read, accessors, members };
  setClosure(target, closure);
}

function classClosureOf(target: object): ClassClosure | undefined {
  const closure = closureOf(target);
  return closure?.unit.spec.class && !closure.isReplica ? (closure as ClassClosure) : undefined;
}

/** The class whose `prototype` this is, if any. */
export function ownerOf(prototype: object): Constructor | undefined {
  const owner: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof owner === 'function' && owner.prototype === prototype ? (owner as Constructor) : undefined;
}

/** `#name`, if the symbol stands for a private name on other threads. */
export function privateNameOf(key: symbol): string | undefined {
  return PRIVATE_KEY.exec(key.description ?? '')?.[1];
}

/** Members of the prototype that were added or replaced after the class was defined, and so are not in its text. */
export function patchedMembersOf(target: Constructor): (string | symbol)[] {
  const members = classClosureOf(target)?.members;
  if (!members) return [];
  return Reflect.ownKeys(target.prototype).filter((key) => {
    const current = Object.getOwnPropertyDescriptor(target.prototype, key)!;
    const defined = Object.hasOwn(members, key) ? members[key] : undefined;
    return !defined || current.value !== defined.value || current.get !== defined.get || current.set !== defined.set;
  });
}

/** The compiled classes behind a prototype, the root first. */
function lineageOf(prototype: object | null): [Constructor, ClassClosure][] {
  const lineage: [Constructor, ClassClosure][] = [];
  for (; prototype !== null; prototype = Object.getPrototypeOf(prototype) as object | null) {
    const owner = ownerOf(prototype);
    const closure = owner && classClosureOf(owner);
    if (closure) lineage.unshift([owner, closure]);
  }
  return lineage;
}

const instanceFields = new WeakMap<object, PrivateFields>();

export function privateFieldsOf(prototype: object | null): PrivateFields {
  if (prototype === null || prototype === Object.prototype) return NO_FIELDS;
  let fields = instanceFields.get(prototype);
  if (!fields) {
    const entries = lineageOf(prototype).flatMap(([, { unit, accessors }]) =>
      unit.spec.class!.fields.map((key, index) => [Symbol.for(key), accessors[index]] as const),
    );
    instanceFields.set(prototype, (fields = new Map(entries)));
  }
  return fields;
}

export function staticPrivateFieldsOf(target: object): PrivateFields {
  const closure = classClosureOf(target);
  if (!closure) return NO_FIELDS;
  const { fields, staticFields } = closure.unit.spec.class!;
  return new Map(staticFields.map((key, index) => [Symbol.for(key), closure.accessors[fields.length + index]]));
}

/** Satisfies any parameter pattern, so that no default value is computed. */
const anything: unknown = new Proxy(() => undefined, {
  get: (_, key) => (key === Symbol.iterator ? () => PLACEHOLDERS.values() : anything),
});
const PLACEHOLDERS: unknown[] = new Array(32).fill(anything);

let stamped: object | undefined;
const Stamped = function (): object | undefined {
  return stamped;
};

/** A derived constructor gives its private members to whatever its parent returns. */
function addPrivateMembers(target: object, owner: Constructor): void {
  const parent = Object.getPrototypeOf(owner) as object;
  stamped = target;
  Object.setPrototypeOf(owner, Stamped);
  try {
    Reflect.construct(owner, PLACEHOLDERS);
  } finally {
    Object.setPrototypeOf(owner, parent);
    stamped = undefined;
  }
}

/**
 * Returns a maker of empty instances that have their classes' private members, for which no user code runs;
 * `undefined` if they have none; or the name of a class that does not allow it.
 */
export function rebuilderOf(prototype: object | null): ((bare: object) => object) | string | undefined {
  const owners = lineageOf(prototype).filter(([, { unit }]) => unit.spec.class!.rebuilds !== undefined);
  if (owners.length === 0) return undefined;
  const refusing = owners.find(([, { unit }]) => !unit.spec.class!.rebuilds);
  if (refusing) return refusing[1].unit.spec.name;
  const Target = ownerOf(prototype!) ?? Object.assign(function () {}, { prototype });
  return (instance) => {
    rebuild.active = true;
    try {
      for (const [owner, { unit }] of owners) {
        if (unit.spec.class!.derived) addPrivateMembers(instance, owner);
        else instance = Reflect.construct(owner, PLACEHOLDERS, Target) as object;
      }
    } finally {
      rebuild.active = false;
    }
    return instance;
  };
}

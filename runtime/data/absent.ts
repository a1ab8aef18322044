import { TsompError } from '../errors.js';

/**
 * A value that did not travel leaves a stand-in, which fails the region at the first touch, even if the
 * program catches the error. So the analysis that prunes what travels can be wrong without a wrong result.
 */
const standIns = new WeakSet<object>();
const INSPECT = Symbol.for('nodejs.util.inspect.custom');
let touched: string | undefined;

export const UNFORESEEN = 'was reached in a way that the compiler did not foresee';

function touch(reason: string): never {
  touched ??= reason;
  throw new TsompError('TSOMP_CANNOT_CROSS', reason);
}

export function touchUnforeseen(name: string): never {
  return touch(`\`${name}\` ${UNFORESEEN}`);
}

/** Why the first stand-in touched since the last call was absent. */
export function takeTouched(): string | undefined {
  const reason = touched;
  touched = undefined;
  return reason;
}

export function makeStandIn(reason: string, callable: boolean): object {
  const trap = (): never => touch(reason);
  // `util.inspect` goes round a proxy's traps.
  const target = Object.defineProperty(callable ? function () {} : {}, INSPECT, { get: trap });
  const standIn = new Proxy(target, new Proxy({}, { get: () => trap }));
  standIns.add(standIn);
  return standIn;
}

export function isStandIn(value: object): boolean {
  return standIns.has(value);
}

/** A class whose text did not travel. Its instances' fields can be read; its members are traps. */
export function makeOpaqueClass(name: string, base: unknown, members: PropertyKey[], statics: PropertyKey[]): object {
  const absent = (what: string) => (): never => touch(`${what} has code that other threads do not have`);
  const construct = absent(`the class \`${name}\``);
  const Opaque = function (): void {
    construct();
  };
  Object.defineProperty(Opaque, 'name', { value: name });
  if (typeof base === 'function') Object.setPrototypeOf(Opaque, base);
  Object.setPrototypeOf(Opaque.prototype, typeof base === 'function' ? (base.prototype as object) : (base as null));
  const addTraps = (owner: object, keys: PropertyKey[]): void => {
    for (const key of keys) {
      const trap = absent(`\`${name}.${String(key)}\``);
      Reflect.defineProperty(owner, key, { get: trap, set: trap, configurable: true });
    }
  };
  addTraps(Opaque.prototype as object, members);
  addTraps(Opaque, statics);
  return Opaque;
}

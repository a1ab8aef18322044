import type { CaptureReader } from '../interface.js';
import type { Unit } from './unit.js';

/** A function's text and the way to its free variables: enough to make it again on another thread. */
export interface Closure {
  readonly unit: Unit;
  readonly read: CaptureReader | undefined;
  /** It was compiled from its unit, so a class's private members are symbols already. */
  readonly isReplica?: boolean;
}

class Borrowed {
  constructor(target: object) {
    return target;
  }
}

/** Adds a private field to someone else's function: invisible, and several times faster than a WeakMap. */
class Stamp extends Borrowed {
  #closure: Closure;

  constructor(target: object, closure: Closure) {
    super(target);
    this.#closure = closure;
  }

  static read(target: object): Closure | undefined {
    return #closure in target ? target.#closure : undefined;
  }
}

export const closureOf: (target: object) => Closure | undefined = Stamp.read;

/** The first call for a function counts. */
export function setClosure(target: object, closure: Closure): void {
  if (!closureOf(target)) new Stamp(target, closure);
}

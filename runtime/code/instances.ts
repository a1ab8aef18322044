import { cloneUnshared } from '../data/copy.js';
import type { CaptureReader, CaptureSpec } from '../interface.js';
import { LoopHelpers } from '../loops/helpers.js';
import { loadBuiltin } from './externals.js';
import { setClosure } from './closure.js';
import { unitById, type Unit } from './unit.js';

/** A unit compiled on this thread. It outlives a region, so that V8's optimised code does too. */
export interface Instance {
  readonly value: object;
  /** Sets the free variables from the unit's captures. */
  readonly bind: (captures: readonly unknown[]) => void;
  /** Whether they still hold those values. */
  readonly holds: (captures: readonly unknown[]) => boolean;
  /** What was compiled in: the constants' text, and a class's parent. */
  readonly constants: string;
  readonly base: unknown;
  /** The lease that holds it now. */
  lease: InstanceLease | undefined;
}

/** Lines of generated text before a unit's code, the prelude aside. */
export const HEADER_LINES = 2;
export const SCRIPT_NAME = 'tsomp-unit-';

/** Past this many, the instances of a unit are dropped after use. */
const KEPT_INSTANCES = 64;

const instances = new Map<number, Instance[]>();
const factories = new Map<string, Factory>();
const helpers = new LoopHelpers('a nested loop');
let scripts = 0;

type Factory = (...scope: unknown[]) => [Instance['value'], Instance['bind'], Instance['holds'], CaptureReader];

function isBuiltin(capture: CaptureSpec): boolean {
  return capture.external?.how === 'builtin';
}

function literalOf(capture: CaptureSpec, value: unknown): string | undefined {
  if (!capture.constant || (typeof value !== 'number' && typeof value !== 'boolean')) return undefined;
  // Spelt without NaN or Infinity, which a capture could shadow.
  if (typeof value === 'number' && !Number.isFinite(value)) return `${Math.sign(value) || 0} / 0`;
  return Object.is(value, -0) ? '-0' : String(value);
}

function constantsOf({ spec }: Unit, captures: readonly unknown[]): string {
  let text = '';
  spec.captures.forEach((capture, index) => {
    const literal = literalOf(capture, captures[index]);
    if (literal !== undefined) text += `const ${capture.name} = ${literal}; `;
  });
  return text;
}

function compile({ id, module, spec }: Unit, captures: readonly unknown[], constants: string): Factory {
  const { prefix, tasks } = module.source.spec;
  const values = `${prefix}Values`;
  let declarations = `const ${prefix}Fixed = ${prefix}Arrays; ${constants}`;
  if (tasks) declarations += `const ${prefix}Wanted = ${prefix}Module.wanted; `;
  let bind = '';
  let holds = 'true';
  for (const [name, key] of Object.entries(spec.symbols ?? {})) {
    declarations += `const ${name} = ${prefix}Symbol(${JSON.stringify(key)}); `;
  }
  spec.captures.forEach((capture, index) => {
    if (capture.local || literalOf(capture, captures[index]) !== undefined) return;
    if (isBuiltin(capture)) {
      declarations += `const ${capture.name} = ${prefix}Load(${JSON.stringify(capture.external)}); `;
      return;
    }
    declarations += `let ${capture.name}; `;
    bind += `${capture.name} = ${values}[${index}]; `;
    holds += ` && ${prefix}Same(${capture.name}, ${values}[${index}])`;
  });
  const scope = `structuredClone, ${prefix}, ${prefix}Base, ${prefix}Symbol, ${prefix}Load, ${prefix}Same, ${prefix}Arrays, ${prefix}Module`;
  const reads = spec.captures
    .map(({ name, local }, index) => (local ? '' : `case ${index}: return ${name}; `))
    .join('');
  // The serial number defeats V8's compilation cache: it specialises a function only while that has one closure.
  const text =
    `(function (${scope}) { 'use strict'; /* ${scripts++} */ { ${declarations}\n${spec.prelude ?? ''} return [\n` +
    `${spec.code}\n, (${values}) => { ${bind}}, (${values}) => ${holds}, (${values}) => { switch (${values}) { ${reads}} }]; } })\n//# sourceURL=${SCRIPT_NAME}${id}`;
  return (0, eval)(text) as Factory;
}

function instantiate(
  unit: Unit,
  factory: Factory,
  constants: string,
  base: unknown,
  fixed?: readonly unknown[],
): Instance {
  const [value, bind, holds, read] = factory(
    cloneUnshared,
    helpers,
    base,
    Symbol.for,
    loadBuiltin,
    Object.is,
    fixed,
    unit.module,
  );
  // A task on this thread may hand it on.
  setClosure(value, { unit, read, isReplica: true });
  return { value, bind, holds, constants, base, lease: undefined };
}

/** An instance that shares no optimised code with any other. V8 takes the elements of a frozen array for constants. */
export function instantiateAlone(unit: number, captures: readonly unknown[], fixed: unknown[]): Instance {
  const source = unitById(unit);
  const constants = constantsOf(source, captures);
  return instantiate(source, compile(source, captures, constants), constants, undefined, Object.freeze(fixed));
}

/** Hands out each instance at most once, since two closures of one unit have their own variables. */
export class InstanceLease {
  private readonly taken: Instance[] = [];
  private readonly exhausted = new Set<number>();

  /** Only the constants among `captures` need be there yet. */
  take(unit: number, captures: readonly unknown[], base?: unknown): Instance {
    const source = unitById(unit);
    const constants = constantsOf(source, captures);
    let kept = instances.get(unit);
    if (!kept) instances.set(unit, (kept = []));
    let instance = this.exhausted.has(unit)
      ? undefined
      : kept.find((one) => !one.lease && one.constants === constants && one.base === base);
    if (!instance) {
      const key = `${unit} ${constants}`;
      if (kept.length < 2 || !factories.has(key)) factories.set(key, compile(source, captures, constants));
      instance = instantiate(source, factories.get(key)!, constants, base);
      if (kept.length < KEPT_INSTANCES) kept.push(instance);
      else this.exhausted.add(unit);
    }
    instance.lease = this;
    this.taken.push(instance);
    return instance;
  }

  /** Lets go of the region's data. */
  release(): void {
    for (const instance of this.taken.splice(0)) {
      instance.bind([]);
      instance.lease = undefined;
    }
  }
}

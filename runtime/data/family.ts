import { ownerOf } from '../code/classes.js';
import { intrinsicPathOf } from '../code/intrinsics.js';
import { recipeNameOf } from './recipes.js';
import { Kind } from './tape.js';
import { viewTypeOf } from './views.js';

/** How the objects of one prototype are stored; `undefined` if their state is out of reach. */
export type Family =
  | { readonly kind: Kind.View; readonly type: number }
  | { readonly kind: Kind.Recipe; readonly recipe: string }
  | { readonly kind: Kind.Object | Kind.Error | Kind.Array | Kind.Map | Kind.Set | Kind.Date | Kind.RegExp }
  | undefined;

const PLAIN: Family = { kind: Kind.Object };
const BY_ROOT = new Map<unknown, Family>([
  [Object.prototype, PLAIN],
  [Error.prototype, { kind: Kind.Error }],
  [Array.prototype, { kind: Kind.Array }],
  [Map.prototype, { kind: Kind.Map }],
  [Set.prototype, { kind: Kind.Set }],
  [Date.prototype, { kind: Kind.Date }],
  [RegExp.prototype, { kind: Kind.RegExp }],
]);

const families = new WeakMap<object, Family>();

function classify(prototype: object, instance: object): Family {
  const type = viewTypeOf(prototype);
  if (type !== undefined) return { kind: Kind.View, type };
  const owner = ownerOf(prototype);
  const recipe = owner && recipeNameOf(owner, instance);
  if (recipe) return { kind: Kind.Recipe, recipe };
  for (let link: object | null = prototype; link !== null; link = Object.getPrototypeOf(link) as object | null) {
    if (BY_ROOT.has(link)) return BY_ROOT.get(link);
    if (intrinsicPathOf(link)?.endsWith('.prototype') && !(link instanceof Error)) return undefined;
  }
  return PLAIN;
}

export function familyOf(prototype: object | null, instance: object): Family {
  if (prototype === Object.prototype || prototype === null) return PLAIN;
  if (!families.has(prototype)) families.set(prototype, classify(prototype, instance));
  return families.get(prototype);
}

/** "a Socket", for messages. */
export function nounOf(value: object): string {
  if (typeof value === 'function') return 'a function';
  const prototype = Object.getPrototypeOf(value) as object | null;
  const name = (prototype && ownerOf(prototype)?.name) || Object.prototype.toString.call(value).slice(8, -1);
  return `${/^[AEIO]/.test(name) ? 'an' : 'a'} ${name}`;
}

import { privateFieldsOf, rebuilderOf, type Constructor, type PrivateFields } from '../code/classes.js';
import { externalValue } from '../code/externals.js';
import { intrinsicAt } from '../code/intrinsics.js';
import { makeBare } from './copy.js';
import { makeByRecipe } from './recipes.js';
import { applyLock, Attribute, defineField, isAccessor, isEnumerable, Lock, type Fields, type Key } from './shape.js';
import { unboxed } from './numbers.js';
import { FIELDS_SLOT, Kind, SHAPE_SLOT, slotsOf, Tag, type Reel } from './tape.js';

export interface DecodedShape {
  readonly prototype: object | null;
  readonly keys: readonly Key[];
  readonly attributes: string;
  readonly lock: Lock;
  readonly privates: PrivateFields;
  readonly rebuilder: ReturnType<typeof rebuilderOf>;
  /** Assigning each field defines it. */
  readonly simple: boolean;
}

const UNMADE = Symbol('unmade');

/** Makes the objects of a tape, then fills them, so that cycles need no care. Subclasses make what is not plain data. */
export abstract class Decoder {
  readonly objects: unknown[] = [];
  readonly offsets: number[] = [];
  readonly tags: Uint8Array;
  readonly numbers: Float64Array;
  readonly extras: readonly unknown[];

  constructor(reel: Reel) {
    [this.tags, this.numbers] = slotsOf(reel.memory);
    this.extras = reel.extras;
    for (let at = reel.roots; at < reel.length; at += this.numbers[at] | 0) {
      this.offsets.push(at);
      this.objects.push(UNMADE);
    }
  }

  /** `at` is the first slot of the record's contents. */
  protected abstract makeSpecial(kind: Kind, id: number, at: number, end: number): unknown;
  protected abstract known(id: number): unknown;

  protected decode(): void {
    for (let id = 0; id < this.objects.length; id++) this.objectAt(id);
    for (let id = 0; id < this.objects.length; id++) this.fill(id);
  }

  value(at: number): unknown {
    const number = this.numbers[at];
    switch (this.tags[at] as Tag) {
      case Tag.Number:
        return unboxed(number);
      case Tag.Record:
        return this.objectAt(number | 0);
      case Tag.Extra:
        return this.extras[number | 0];
      case Tag.Known:
        return this.known(number);
      case Tag.True:
        return true;
      case Tag.False:
        return false;
      case Tag.Null:
        return null;
      default:
        return undefined;
    }
  }

  values(from: number, to: number): unknown[] {
    const values: unknown[] = [];
    for (let at = from; at < to; at++) values.push(this.value(at));
    return values;
  }

  shapeAt(start: number): DecodedShape | undefined {
    return this.value(start + SHAPE_SLOT) as DecodedShape | undefined;
  }

  private objectAt(id: number): unknown {
    const made = this.objects[id];
    return made === UNMADE ? (this.objects[id] = this.make(id)) : made;
  }

  private make(id: number): unknown {
    const start = this.offsets[id];
    const kind = this.tags[start] as Kind;
    const end = start + (this.numbers[start] | 0);
    const shape = this.shapeAt(start);
    const at = start + FIELDS_SLOT + (shape?.keys.length ?? 0);
    switch (kind) {
      case Kind.Numbers:
        return readNumbers(this.numbers, at, end - at);
      case Kind.Object:
      case Kind.Error:
      case Kind.Array:
      case Kind.Map:
      case Kind.Set:
      case Kind.Date:
        return shape ? this.makeInstance(kind, shape) : [];
      case Kind.RegExp:
        return Object.setPrototypeOf(new RegExp(...(this.values(at, end) as [string, string])), shape!.prototype);
      case Kind.Shape:
        return this.makeShape(at, end);
      case Kind.Accessor:
        return this.values(at, end);
      case Kind.Prototype:
        return (this.value(at) as Constructor).prototype;
      case Kind.Intrinsic:
        return intrinsicAt(this.value(at) as string);
      case Kind.External: {
        const [key, property] = this.values(at, end) as [string, string?];
        return property === undefined ? externalValue(key) : (externalValue(key) as Fields | undefined)?.[property];
      }
      case Kind.Recipe:
        return makeByRecipe(this.value(at) as string, this.value(at + 1) as unknown[]);
      default:
        return this.makeSpecial(kind, id, at, end);
    }
  }

  protected makeInstance(kind: Kind, { prototype, rebuilder }: DecodedShape): object {
    const bare = makeBare(kind, prototype);
    return typeof rebuilder === 'function' ? rebuilder(bare) : bare;
  }

  private makeShape(at: number, end: number): DecodedShape {
    const [attributes, lock, prototype] = this.values(at, at + 3) as [string, Lock, object | null];
    const keys = this.values(at + 3, end) as Key[];
    const rebuilder = prototype === Object.prototype ? undefined : rebuilderOf(prototype);
    const isAssignable = (key: Key, index: number): boolean =>
      attributes[index] === Attribute.Plain && !(prototype !== null && key in prototype);
    const simple = !rebuilder && keys.every(isAssignable);
    return { prototype, keys, attributes, lock, privates: privateFieldsOf(prototype), rebuilder, simple };
  }

  protected fill(id: number): void {
    const start = this.offsets[id];
    const kind = this.tags[start] as Kind;
    if (kind > Kind.Closure || kind === Kind.Numbers) return;
    const target = this.objects[id] as object;
    const shape = this.shapeAt(start);
    const end = start + (this.numbers[start] | 0);
    let at = start + FIELDS_SLOT;
    if (shape) {
      if (shape.simple && kind !== Kind.Closure) this.assignFields(target as Fields, shape.keys, at);
      else this.defineFields(target, shape, at);
      at += shape.keys.length;
    }
    if (kind === Kind.Array) this.fillElements(target as unknown[], at, end);
    else if (kind === Kind.Map)
      for (; at < end; at += 2) Map.prototype.set.call(target, this.value(at), this.value(at + 1));
    else if (kind === Kind.Set) for (; at < end; at++) Set.prototype.add.call(target, this.value(at));
    else if (kind === Kind.Date) Date.prototype.setTime.call(target, this.numbers[at]);
    if (shape && shape.lock !== Lock.None) applyLock(target, shape.lock);
  }

  private assignFields(target: Fields, keys: readonly Key[], at: number): void {
    for (let index = 0; index < keys.length; index++) target[keys[index]] = this.value(at + index);
  }

  private defineFields(target: object, { keys, attributes, privates, rebuilder }: DecodedShape, at: number): void {
    // A constructor declares fields that the instance may since have lost.
    if (rebuilder) for (const key of Object.keys(target)) if (!keys.includes(key)) delete (target as Fields)[key];
    keys.forEach((key, index) => {
      const value = this.value(at + index);
      const enumerable = isEnumerable(attributes[index]);
      const accessor = typeof key === 'symbol' ? privates.get(key) : undefined;
      if (accessor) accessor[1](target, value);
      else if (isAccessor(attributes[index])) {
        const [get, set] = value as [PropertyDescriptor['get'], PropertyDescriptor['set']];
        Object.defineProperty(target, key, { get, set, enumerable, configurable: true });
      } else if (Object.getOwnPropertyDescriptor(target, key)?.writable) (target as Fields)[key] = value;
      else defineField(target, key, value, enumerable);
    });
  }

  private fillElements(array: unknown[], from: number, to: number): void {
    const length = to - from;
    if (this.tags.subarray(from, to).includes(Tag.Hole)) array.length = length;
    for (let index = 0; index < length; index++) {
      if (this.tags[from + index] !== Tag.Hole) array[index] = this.value(from + index);
    }
  }
}

/** Integers and doubles are made at separate sites, or V8 would turn all later arrays into doubles. */
function readNumbers(numbers: Float64Array, at: number, length: number): number[] {
  let index = 0;
  while (index < length && Object.is(numbers[at + index] | 0, numbers[at + index])) index++;
  if (index === length) {
    const integers = new Array<number>(length);
    for (index = 0; index < length; index++) integers[index] = numbers[at + index] | 0;
    return integers;
  }
  const doubles = new Array<number>(length);
  for (index = 0; index < length; index++) doubles[index] = numbers[at + index];
  return doubles;
}

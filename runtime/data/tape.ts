import { noteSharedMemory } from '../team/collect.js';

/**
 * A tape is a row of slots, each a tag and a number. It opens with root values. Records follow, one for each
 * object in the order of their ids: a head (kind, length in slots), a shape, the shape's fields, then contents.
 */
export const enum Tag {
  Undefined,
  Null,
  False,
  True,
  Number,
  /** A missing element or a deleted field. */
  Hole,
  /** An index into the extras, which travel by message: strings, bigints, buffers. */
  Extra,
  /** The id of a record on this tape. */
  Record,
  /** On the way back: the id of a record that came with the region. */
  Known,
}

/** Each comment lists the contents. */
export const enum Kind {
  Object,
  Error,
  /** elements */
  Array,
  /** elements, all numbers, whose tags are not written */
  Numbers,
  /** key, value, … */
  Map,
  /** values */
  Set,
  /** time */
  Date,
  /** source, flags */
  RegExp,
  /** unit id, name, parent class, captures */
  Closure,
  /** view type, memory, byte offset, length */
  View,
  /** attributes, lock, prototype, keys */
  Shape,
  /** getter, setter */
  Accessor,
  /** class */
  Prototype,
  /** stable id, name, parent class, count of instance members, instance members, static members */
  OpaqueClass,
  /** how it is found, description */
  Symbol,
  /** path */
  Intrinsic,
  /** key, property */
  External,
  /** recipe name, arguments */
  Recipe,
  /** why it is missing, whether it is a function */
  Absent,
}

export const SHAPE_SLOT = 1;
export const FIELDS_SLOT = 2;

/** A written tape, as it is posted. */
export interface Reel {
  readonly memory: ArrayBufferLike;
  readonly roots: number;
  readonly length: number;
  readonly extras: unknown[];
}

export const SLOT_BYTES = 9;

export function slotsOf(memory: ArrayBufferLike): [tags: Uint8Array, numbers: Float64Array] {
  const capacity = memory.byteLength / SLOT_BYTES;
  return [new Uint8Array(memory, capacity * 8, capacity), new Float64Array(memory, 0, capacity)];
}

/** A copy that outlives the next use of its tape. A large one is shared, so that posting does not copy it again. */
export function detachReel(reel: Reel): Reel {
  const bytes = reel.length * SLOT_BYTES;
  const memory = bytes > 1 << 16 ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
  if (memory instanceof SharedArrayBuffer) noteSharedMemory(memory);
  const [from, to] = [slotsOf(reel.memory), slotsOf(memory)];
  to[0].set(from[0].subarray(0, reel.length));
  to[1].set(from[1].subarray(0, reel.length));
  return { ...reel, memory };
}

/** Reused from region to region, because fresh memory costs many times more than the copy. */
export class Tape {
  memory = new SharedArrayBuffer(0);
  tags: Uint8Array = new Uint8Array(0);
  numbers: Float64Array = new Float64Array(0);
  length = 0;

  reserve(slots: number): void {
    const needed = this.length + slots;
    if (needed <= this.tags.length) return;
    const capacity = Math.ceil(Math.max(needed * 1.25, this.tags.length * 2, 1024));
    const memory = new SharedArrayBuffer(capacity * SLOT_BYTES);
    const [tags, numbers] = slotsOf(memory);
    tags.set(this.tags.subarray(0, this.length));
    numbers.set(this.numbers.subarray(0, this.length));
    this.memory = memory;
    this.tags = tags;
    this.numbers = numbers;
    noteSharedMemory(memory);
  }

  push(tag: Tag | Kind, number: number): void {
    if (this.length === this.tags.length) this.reserve(1);
    this.tags[this.length] = tag;
    this.numbers[this.length++] = number;
  }
}

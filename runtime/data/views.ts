export type Memory = ArrayBufferLike;
/** A typed array, Buffer or DataView, or a bare buffer. */
export type View = ArrayBufferView | Memory;

type ViewConstructor = new (memory: Memory, byteOffset: number, length: number) => ArrayBufferView;

const TYPES = (
  'Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array Float16Array Float32Array ' +
  'Float64Array BigInt64Array BigUint64Array DataView Buffer ArrayBuffer SharedArrayBuffer'
)
  .split(' ')
  .map((name) => (globalThis as Record<string, unknown>)[name] as ViewConstructor | undefined)
  .filter((type) => type !== undefined);

const BUFFER = TYPES.length - 3;
const TYPE_BY_PROTOTYPE = new Map<unknown, number>(TYPES.map((type, index) => [type.prototype, index]));

/** A number that means the same on every thread; `undefined` for anything else, subclasses too. */
export function viewTypeOf(prototype: unknown): number | undefined {
  return TYPE_BY_PROTOTYPE.get(prototype);
}

export function isBareBuffer(type: number): boolean {
  return type > BUFFER;
}

export function memoryOf(view: View): Memory {
  return ArrayBuffer.isView(view) ? view.buffer : view;
}

export function byteOffsetOf(view: View): number {
  return ArrayBuffer.isView(view) ? view.byteOffset : 0;
}

/** In elements, or in bytes where there are none. */
export function lengthOf(view: View): number {
  return (view as Partial<Uint8Array>).length ?? view.byteLength;
}

export function makeView(type: number, memory: Memory, byteOffset: number, length: number): View {
  if (isBareBuffer(type)) return memory;
  return type === BUFFER ? Buffer.from(memory, byteOffset, length) : new TYPES[type](memory, byteOffset, length);
}

/** A view of the same type and contents on `memory`, which has the view's size. */
export function copyView(view: View, type: number, memory: Memory): View {
  if (view.byteLength > 0) {
    new Uint8Array(memory).set(new Uint8Array(memoryOf(view), byteOffsetOf(view), view.byteLength));
  }
  return makeView(type, memory, 0, lengthOf(view));
}

import { privateNameOf } from '../code/classes.js';
import { mapStack } from '../code/stack.js';
import { Decoder, type DecodedShape } from './decoder.js';
import { LeftBehind } from './encoder.js';
import { Unreturnable } from './returns.js';
import { makeSymbol, type SymbolContents } from './symbols.js';
import { Kind, type Reel } from './tape.js';
import { byteOffsetOf, lengthOf, makeView, memoryOf, type Memory, type View } from './views.js';

/** The receiver's side of the sender's `Knowledge`. */
export interface Origins {
  objectOf(id: number): unknown;
  locate(memory: number, byteOffset: number): [memory: Memory, byteOffset: number];
  /** Views that the sender was given without an id. */
  readonly given?: readonly unknown[];
}

function isSameView(value: unknown, view: View): boolean {
  return (
    Object.getPrototypeOf(value ?? 0) === Object.getPrototypeOf(view) &&
    memoryOf(value as View) === memoryOf(view) &&
    byteOffsetOf(value as View) === byteOffsetOf(view) &&
    lengthOf(value as View) === lengthOf(view)
  );
}

/** What one thread handed back, made again from the caller's own classes and objects. */
export class Arrivals extends Decoder {
  /** The next root to read. */
  at = 0;

  constructor(
    reel: Reel,
    private readonly origins: Origins | undefined,
  ) {
    super(reel);
    this.decode();
  }

  next(): unknown {
    return this.value(this.at++);
  }

  nextInteger(): number {
    return this.numbers[this.at++] | 0;
  }

  protected known(id: number): unknown {
    const original = this.origins!.objectOf(id);
    if (original instanceof LeftBehind) throw new Unreturnable(original.reason);
    return original;
  }

  protected override makeInstance(kind: Kind, shape: DecodedShape): object {
    if (typeof shape.rebuilder === 'string' && kind !== Kind.Error) {
      const why = 'has private members and a decorator or code before `super()`';
      throw new Unreturnable(`a new ${shape.rebuilder} cannot be made again for the caller: the class ${why}`);
    }
    return super.makeInstance(kind, shape);
  }

  protected override fill(id: number): void {
    super.fill(id);
    const kind = this.tags[this.offsets[id]] as Kind;
    // A spread copies the symbols that stand for private names, which the serial program would not have.
    const shape = this.shapeAt(this.offsets[id]);
    for (const key of shape?.prototype === Object.prototype ? shape.keys : []) {
      if (typeof key === 'symbol' && privateNameOf(key)) Reflect.deleteProperty(this.objects[id] as object, key);
    }
    if (kind !== Kind.Error) return;
    const error = this.objects[id] as Error;
    if (typeof error.stack === 'string') Reflect.set(error, 'stack', mapStack(error.stack));
  }

  protected makeSpecial(kind: Kind, _id: number, at: number, end: number): unknown {
    const contents = this.values(at, end);
    if (kind === Kind.Symbol) return makeSymbol(contents as unknown as SymbolContents, false);
    if (kind !== Kind.View) return undefined;
    const [type, byteOffset, length, known, fresh] = contents as [number, number, number, number | undefined, Memory];
    if (known === undefined) return makeView(type, fresh, byteOffset, length);
    const view = makeView(type, ...this.origins!.locate(known, byteOffset), length);
    return this.origins!.given?.find((value) => isSameView(value, view)) ?? view;
  }
}

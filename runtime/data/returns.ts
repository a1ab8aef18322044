import { ownerOf } from '../code/classes.js';
import { findExternalClass } from '../code/externals.js';
import { intrinsicPathOf } from '../code/intrinsics.js';
import { Encoder, Reference, type Edge, type Refusal } from './encoder.js';
import { nounOf } from './family.js';
import { defineField, hasNamedKeys, type Fields } from './shape.js';
import { describeSymbol } from './symbols.js';
import { Kind, Tag, type Tape } from './tape.js';
import { byteOffsetOf, lengthOf, memoryOf, type Memory, type View } from './views.js';

/** A result that cannot reach the caller. */
export class Unreturnable {
  constructor(readonly reason: string) {}
}

/** What the receiver has already. */
export interface Knowledge {
  idOf(value: unknown): number | undefined;
  /** A number for the memory, and where the byte lies in that. `undefined` sends the memory along. */
  placeOf(memory: Memory, byteOffset: number): [memory: number, byteOffset: number] | undefined;
}

export const NOTHING_KNOWN: Knowledge = { idOf: () => undefined, placeOf: () => undefined };

/** Writes what a thread hands back. What came with the region goes by its id, so the caller gets its own object. */
export class Returns extends Encoder {
  /** The record of the value thrown. */
  private thrown = -1;

  constructor(
    tape: Tape,
    private readonly knowledge: Knowledge,
  ) {
    super(tape);
  }

  /** Writes `count` elements of an array that holds only numbers there, without their tags. */
  numbers(array: readonly number[], from: number, count: number): void {
    this.tape.reserve(count);
    const { numbers, length } = this.tape;
    for (let index = 0; index < count; index++) numbers[length + index] = array[from + index];
    this.tape.length += count;
  }

  /** An error must arrive even if a part of it cannot. */
  thrownValue(value: unknown): void {
    const before = this.objects.length;
    this.value(value);
    if (this.objects.length > before) this.thrown = before;
  }

  protected override reference(value: unknown, edge: Edge): void {
    const id = this.knowledge.idOf(value);
    if (id === undefined) super.reference(value, edge);
    else this.tape.push(Tag.Known, id);
  }

  protected writeFunction(target: object): void {
    const path = intrinsicPathOf(target);
    const external = path ? undefined : findExternalClass(target as { name: string });
    if (external) return this.writeContents(Kind.External, external);
    this.writeContents(Kind.Intrinsic, [path ?? this.refuse('is a function made on another thread')]);
  }

  protected writeView(view: View, type: number): void {
    if ('length' in view && hasNamedKeys(view as Uint8Array))
      this.refuse('is a typed array with properties of its own');
    const memory = memoryOf(view);
    const [known, byteOffset] = this.knowledge.placeOf(memory, byteOffsetOf(view)) ?? [undefined, byteOffsetOf(view)];
    this.writeContents(Kind.View, [type, byteOffset, lengthOf(view), known]);
    if (known === undefined) this.extra(memory);
  }

  protected prototypeReference(prototype: object, kind: Kind): Reference {
    const known = this.knowledge.idOf(prototype);
    if (known !== undefined) return new Reference(known, Tag.Known);
    const owner = ownerOf(prototype);
    if (!owner) return new Reference(this.idOf(prototype));
    const knownOwner = this.knowledge.idOf(owner);
    if (knownOwner !== undefined)
      return this.special(prototype, Kind.Prototype, [new Reference(knownOwner, Tag.Known)]);
    if (intrinsicPathOf(owner) || (kind === Kind.Error && findExternalClass(owner))) {
      return this.special(prototype, Kind.Prototype, [new Reference(this.idOf(owner))]);
    }
    if (kind !== Kind.Error)
      this.refuse(`is ${nounOf(this.objects[this.current] as object)}, a class that the caller does not share`);
    return this.prototypeReference(Object.getPrototypeOf(prototype) as object, kind);
  }

  protected override add(value: unknown, edge?: Edge): number {
    if (value instanceof Error) keepInheritedFields(value, (owner) => this.isShared(owner));
    return super.add(value, edge);
  }

  private isShared(owner: { name: string }): boolean {
    return this.knowledge.idOf(owner) !== undefined || !!intrinsicPathOf(owner) || !!findExternalClass(owner);
  }

  protected refused({ id, problem }: Refusal): void {
    for (let inside = id; inside >= 0; inside = this.parents[inside]) {
      if (inside === this.thrown) return this.writeContents(Kind.Absent, []);
    }
    const path = this.pathOf(id);
    throw new Unreturnable(`a result ${/^[.[]/.test(path) ? `at \`…${path}\` ` : path && `in \`${path}\` `}${problem}`);
  }

  protected travels(): boolean {
    return true;
  }

  protected symbolContents(symbol: symbol): readonly unknown[] {
    return describeSymbol(symbol);
  }
}

/** An error of a class that the caller lacks arrives as its nearest shared ancestor, with its name and code kept. */
function keepInheritedFields(error: Error, isShared: (owner: { name: string }) => boolean): void {
  const owner = ownerOf(Object.getPrototypeOf(error) as object);
  if ((owner && isShared(owner)) || !Object.isExtensible(error)) return;
  for (const key of ['name', 'message', 'code']) {
    if (key in error && !Object.hasOwn(error, key)) defineField(error, key, (error as unknown as Fields)[key], false);
  }
}

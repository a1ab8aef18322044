import type { Instance, InstanceLease } from '../code/instances.js';
import { unitById } from '../code/unit.js';
import { makeOpaqueClass, makeStandIn } from './absent.js';
import { Decoder } from './decoder.js';
import { fieldKeysOf, type Fields } from './shape.js';
import { makeSymbol, type SymbolContents } from './symbols.js';
import { Kind, Tag, type Reel } from './tape.js';
import type { View } from './views.js';

/** Slots of a closure's contents before its captures. */
const CLOSURE_HEAD = 3;

/** Kept, like compiled units, so that their subclasses can be. */
const opaqueClasses = new Map<number, { base: unknown; made: object }>();

/** Reads what an `Outbound` wrote: data, and code compiled from its units. */
export abstract class Inbound extends Decoder {
  /** Each closure's instance, and the slots of its captures. */
  readonly closures = new Map<number, [instance: Instance, from: number, to: number]>();

  constructor(
    reel: Reel,
    protected readonly lease: InstanceLease,
  ) {
    super(reel);
  }

  protected abstract makeView(contents: unknown[]): View;

  protected override decode(): void {
    super.decode();
    for (const [instance, from, to] of this.closures.values()) instance.bind(this.values(from, to));
  }

  protected makeSpecial(kind: Kind, id: number, at: number, end: number): unknown {
    if (kind === Kind.Closure) return this.makeClosure(id, at, end);
    const contents = this.values(at, end);
    switch (kind) {
      case Kind.View:
        return this.makeView(contents);
      case Kind.Symbol:
        return makeSymbol(contents as unknown as SymbolContents, true);
      case Kind.OpaqueClass: {
        const [stableId, name, base, count, ...keys] = contents as [number, string, unknown, number, ...PropertyKey[]];
        if (opaqueClasses.get(stableId)?.base !== base || !opaqueClasses.has(stableId)) {
          opaqueClasses.set(stableId, {
            base,
            made: makeOpaqueClass(name, base, keys.slice(0, count), keys.slice(count)),
          });
        }
        return opaqueClasses.get(stableId)!.made;
      }
      default:
        return makeStandIn(...(contents as [string, boolean]));
    }
  }

  private makeClosure(id: number, at: number, end: number): object {
    const [unit, name, base] = this.values(at, at + CLOSURE_HEAD) as [number, string, unknown];
    const from = at + CLOSURE_HEAD;
    const constants = unitById(unit).spec.captures.map((_, index) =>
      this.tags[from + index] === Tag.Record || this.tags[from + index] === Tag.Known
        ? undefined
        : this.value(from + index),
    );
    const instance = this.lease.take(unit, constants, base);
    const made = instance.value as { name: unknown };
    if (made.name !== name && typeof made.name === 'string') Object.defineProperty(made, 'name', { value: name });
    // The instance may carry static fields from an earlier region.
    const shape = this.shapeAt(this.offsets[id]);
    for (const key of fieldKeysOf(made, Kind.Closure)) if (!shape?.keys.includes(key)) delete (made as Fields)[key];
    this.closures.set(id, [instance, from, end]);
    return made;
  }
}

import { InstanceLease } from '../code/instances.js';
import { markAsStaging } from './copy.js';
import { Inbound } from './inbound.js';
import type { Knowledge } from './returns.js';
import type { Cargo } from './snapshot.js';
import { makeView, type Memory, type View } from './views.js';

/** One thread's own copy of a region's objects and code. Typed arrays are views of memory that all threads share. */
export class Replica extends Inbound implements Knowledge {
  readonly roots: unknown[];
  private ids: Map<unknown, number> | undefined;
  private memories: Map<unknown, number> | undefined;

  constructor(readonly cargo: Cargo) {
    super(cargo.reel, new InstanceLease());
    for (const index of cargo.staging) markAsStaging(this.extras[index] as object);
    this.decode();
    this.roots = this.values(0, cargo.reel.roots);
  }

  release(): void {
    this.lease.release();
  }

  idOf(value: unknown): number | undefined {
    return (this.ids ??= new Map(this.objects.map((object, id) => [object, id]))).get(value);
  }

  placeOf(memory: Memory, byteOffset: number): [number, number] | undefined {
    this.memories ??= new Map(
      this.extras.flatMap((extra, index) => (extra instanceof SharedArrayBuffer ? [[extra, index]] : [])),
    );
    return this.memories.has(memory) ? [this.memories.get(memory)!, byteOffset] : undefined;
  }

  protected makeView(contents: unknown[]): View {
    return makeView(...(contents as [number, Memory, number, number]));
  }

  protected known(): never {
    throw new RangeError('A snapshot refers to no other tape.');
  }
}

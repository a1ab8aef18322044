import { ownerOf, patchedMembersOf, staticPrivateFieldsOf, type Constructor } from '../code/classes.js';
import { closureOf, type Closure } from '../code/closure.js';
import { resolvePackage, type ExternalKey } from '../code/externals.js';
import { intrinsicPathOf } from '../code/intrinsics.js';
import type { Unit } from '../code/unit.js';
import type { CaptureReader, CaptureSpec } from '../interface.js';
import { counters } from '../stats.js';
import { noteSharedMemory, serialOf } from '../team/collect.js';
import { UNFORESEEN } from './absent.js';
import { Encoder, LeftBehind, Reference, type Edge, type Refusal } from './encoder.js';
import type { Needs } from './needs.js';
import { fieldKeysOf, Lock, type Key } from './shape.js';
import { Staging, type StagedView } from './staging.js';
import { describeSymbol } from './symbols.js';
import { FIELDS_SLOT, Kind, SLOT_BYTES, Tag, type Reel, type Tape } from './tape.js';
import { byteOffsetOf, lengthOf, memoryOf, type Memory, type View } from './views.js';

/** A region's data as each thread receives it. The roots are the kernel's values. */
export interface Cargo {
  readonly reel: Reel;
  /** Records that no code can write, and that need no search for changes. */
  readonly readOnly: readonly number[];
  readonly expandos: readonly string[];
  /** Indexes among the extras of the memory that stands in for ordinary buffers. */
  readonly staging: readonly number[];
  readonly packages: readonly ExternalKey[];
  readonly logs: boolean;
}

/** Thrown where the loop must run serially. */
export class Uncrossable {
  constructor(readonly reason: string) {}
}

/** Thrown as soon as the data is known to cost more than the budget. */
export class TooCostly {
  constructor(readonly cost: number) {}
}

/** Nanoseconds that the caller spends on each, there and back, from measurements. */
const COST = { byte: 0.1, character: 0.5, number: 6, slot: 30, object: 400, view: 600 };
/** Built-in modules that change nothing outside the calling thread. */
const HARMLESS_BUILTIN = /^(tsomp|(node:)?(worker_threads|crypto|path|util|zlib|buffer|assert(\/strict)?|url))$/;
const NOT_STATIC_MEMBERS = new Set<Key>(['length', 'name', 'prototype', 'arguments', 'caller']);

const opaqueIds = new WeakMap<object, number>();
let opaqueCount = 0;

/** Writes what a loop captures, and all that this reaches, as it is when the loop forks. */
export class Snapshot extends Encoder {
  readonly staging = new Staging();
  readonly units = new Map<number, Unit>();
  readonly packages: ExternalKey[] = [];
  /** Estimated nanoseconds of copying. */
  cost = 0;
  /** Bytes of shared memory that must be allocated first. */
  freshBytes = 0;
  /** Some thread may change what cannot be taken back: shared memory, or the world outside. */
  irreversible = false;
  /** It holds objects or arrays of which each thread gets its own copy. */
  hasCopies = false;
  private logs = false;
  private reel!: Reel;
  /** The version of the needs when something was first left behind. */
  private prunedAt = Infinity;
  /** Why a value that only reflection could reach was left behind. */
  private risk: string | undefined;
  private readonly readOnly = new Set<number>();
  private readonly elements = new Set<number>();
  private readonly views: [id: number, view: View][] = [];
  private readonly staged: [at: number, view: StagedView][] = [];
  private readonly memories = new Map<Memory, number>();
  private readonly prototypes = new Map<object, Reference>();
  private readonly opaqueClasses = new Map<object, Reference>();

  private constructor(
    tape: Tape,
    readonly needs: Needs,
    private readonly budget: number,
  ) {
    super(tape);
  }

  /** Throws `Uncrossable` or `TooCostly`. Nothing is staged until `pack`. */
  static take(tape: Tape, needs: Needs, budget: number, kernel: Unit, values: readonly unknown[]): Snapshot {
    for (;;) {
      const snapshot = new Snapshot(tape, needs, budget);
      snapshot.writeCaptures(kernel, (index) => values[index]);
      for (const value of values.slice(kernel.spec.captures.length)) snapshot.value(value);
      snapshot.reel = snapshot.finish();
      // Code found late may name a field that was passed over early.
      if (snapshot.prunedAt < needs.version) continue;
      snapshot.planViews();
      if (snapshot.risk && snapshot.irreversible) throw new Uncrossable(snapshot.risk);
      return snapshot;
    }
  }

  /** Copies the typed arrays into shared memory. */
  pack(): Cargo {
    const { tags, numbers } = this.tape;
    const stagingMemory = new Set<number>();
    this.staging.copyIn();
    for (const [at, view] of this.staged) {
      const [memory, byteOffset] = this.staging.placeOf(view);
      tags[at] = Tag.Extra;
      stagingMemory.add((numbers[at] = this.indexOfMemory(memory)));
      numbers[at + 1] = byteOffset;
    }
    if (this.hasCopies) counters.bytesCopiedIn += this.reel.length * SLOT_BYTES;
    const { reel, packages, needs } = this;
    return {
      reel,
      readOnly: [...this.readOnly],
      expandos: needs.expandos,
      staging: [...stagingMemory],
      packages,
      logs: this.logs || needs.logs,
    };
  }

  /** Four numbers that are equal exactly for equal views of the same shared memory. Call it after `pack`. */
  placeOfRoot(index: number): number[] {
    const { tags, numbers } = this.tape;
    const start = tags[index] === Tag.Record ? this.offsets[numbers[index]] : -1;
    if (tags[start] !== Kind.View) return [-1, -1, -1, -1];
    const [type, memory, byteOffset, length] = numbers.subarray(start + FIELDS_SLOT);
    return [type, serialOf(this.extras[memory] as SharedArrayBuffer), byteOffset, length];
  }

  /** Whether the record is, or lies inside, an element of an array: one iteration may then own it. */
  isInElement(id: number): boolean {
    for (; id >= 0; id = this.parents[id]) if (typeof this.edges[id] === 'number' || this.elements.has(id)) return true;
    return false;
  }

  /** Whether slot `at` was written from `value`. */
  holds(at: number, value: unknown): boolean {
    const number = this.tape.numbers[at];
    switch (this.tape.tags[at] as Tag) {
      case Tag.Number:
        return Object.is(value, number);
      case Tag.Extra:
        return value === this.extras[number];
      case Tag.Record:
        return value === this.objects[number] || this.objects[number] instanceof LeftBehind;
      case Tag.True:
        return value === true;
      case Tag.False:
        return value === false;
      case Tag.Null:
        return value === null;
      default:
        return value === undefined;
    }
  }

  get slots(): Readonly<Pick<Tape, 'tags' | 'numbers'>> {
    return this.tape;
  }

  private charge(nanoseconds: number): void {
    this.cost += nanoseconds;
    if (this.cost > this.budget) throw new TooCostly(this.cost);
  }

  private prune(): void {
    this.prunedAt = Math.min(this.prunedAt, this.needs.version);
  }

  private indexOfMemory(memory: Memory): number {
    if (!this.memories.has(memory)) this.memories.set(memory, this.extras.push(memory) - 1);
    return this.memories.get(memory)!;
  }

  private planViews(): void {
    const { tags, numbers } = this.tape;
    for (const [id, view] of this.views) {
      const at = this.offsets[id] + FIELDS_SLOT + 1;
      const memory = memoryOf(view);
      const writable = !this.readOnly.has(id);
      if (this.needs.expandos.some((name) => Object.hasOwn(view, name))) {
        throw new Uncrossable(`\`${this.pathOf(id)}\` is a typed array with properties of its own`);
      }
      if (memory instanceof SharedArrayBuffer) {
        noteSharedMemory(memory);
        tags[at] = Tag.Extra;
        numbers[at] = this.indexOfMemory(memory);
        this.irreversible ||= writable;
      } else this.staged.push([at, this.staging.add(view, writable)]);
    }
    this.freshBytes = this.staging.plan(this.needs.rawBuffers);
    this.charge(this.staging.traffic * COST.byte);
  }

  private writeCaptures(unit: Unit, read: CaptureReader | undefined): void {
    const { captures, parts } = unit.spec;
    const used = new Set<number>();
    this.units.set(unit.source.id, unit);
    for (const part of parts) {
      if (!this.needs.runs(part)) {
        this.prune();
        continue;
      }
      if (part.blocked) {
        const problem = `(${unit.where}) ${part.blocked}`;
        if (!unit.spec.class) this.refuse(problem);
        const member = part.when === undefined || /^(new |\*)/.test(part.when) ? '' : `.${part.when}`;
        throw new Uncrossable(`\`${unit.spec.name}${member}\` ${problem}`);
      }
      this.needs.add(part);
      for (const index of part.uses) used.add(index);
    }
    captures.forEach((capture, index) => this.writeCapture(unit, capture, () => read!(index), used.has(index)));
  }

  private writeCapture(unit: Unit, capture: CaptureSpec, read: () => unknown, used: boolean): void {
    const label = capture.label ?? capture.name;
    const absent = (value: unknown, problem: string): void => {
      const contents = [`\`${label}\` ${problem}`, typeof value === 'function'];
      this.tape.push(Tag.Record, this.special(value, Kind.Absent, contents).id);
    };
    const { external } = capture;
    if (external?.how === 'builtin') {
      this.irreversible ||= used && !HARMLESS_BUILTIN.test(external.specifier);
      return this.value(undefined);
    }
    let value: unknown;
    try {
      value = read();
    } catch {
      if (used) this.risk ??= `\`${label}\` is not initialised yet`;
      return absent(undefined, 'is not initialised yet');
    }
    if (!used && (external || Object(value) === value)) {
      return absent(value, UNFORESEEN);
    }
    if (external) return this.tape.push(Tag.Record, this.packageReference(unit, capture, value).id);
    if (Object(value) !== value) return this.value(value);
    const isNew = !this.ids.has(value);
    const id = this.idOf(value, [label]);
    if (!capture.readOnly && !capture.copied) this.readOnly.delete(id);
    else if (isNew) this.readOnly.add(id);
    this.tape.push(Tag.Record, id);
  }

  private packageReference(unit: Unit, { external, name, label = name }: CaptureSpec, value: unknown): Reference {
    let key: ExternalKey;
    try {
      key = resolvePackage(external!, unit, value);
    } catch {
      const fix = 'if this is a bundle, mark the package as external';
      throw new Uncrossable(
        `\`${label}\` comes from "${external!.specifier}", which other threads cannot load (${fix})`,
      );
    }
    this.packages.push(key);
    this.irreversible = this.logs = true;
    return this.special(value, Kind.External, [key]);
  }

  protected override extra(value: unknown): void {
    if (typeof value === 'string') this.charge(COST.slot + value.length * COST.character);
    super.extra(value);
  }

  protected override reference(value: unknown, edge: Edge): void {
    let id = this.ids.get(value);
    if (id === undefined) {
      this.charge(COST.object);
      this.ids.set(value, (id = this.add(value, edge)));
    } else {
      this.readOnly.delete(id);
      if (typeof edge === 'number' && typeof this.edges[id] !== 'number') this.elements.add(id);
    }
    this.tape.push(Tag.Record, id);
  }

  protected override writePlainArray(array: unknown[]): void {
    // Judged by its first element, so that a hopeless array is refused before it is walked.
    const first = array[0];
    const each = typeof first === 'object' ? COST.object : typeof first === 'number' ? COST.number : COST.slot;
    if (this.cost + each * array.length > this.budget) throw new TooCostly(this.cost + each * array.length);
    this.charge(Math.min(each, COST.slot) * array.length);
    this.hasCopies = true;
    super.writePlainArray(array);
  }

  protected override writeFields(...args: Parameters<Encoder['writeFields']>): void {
    const [target, kind, shape] = args;
    const entries = kind === Kind.Map || kind === Kind.Set ? (target as Set<unknown>).size * 5 : 0;
    this.charge((shape.keys.length + entries) * COST.slot);
    this.hasCopies ||= kind !== Kind.Closure;
    super.writeFields(target, kind, shape);
  }

  protected writeView(view: View, type: number): void {
    this.charge(COST.view);
    this.views.push([this.current, view]);
    this.writeContents(Kind.View, [type, undefined, byteOffsetOf(view), lengthOf(view)]);
  }

  protected writeFunction(target: object): void {
    const closure = closureOf(target);
    if (closure) return this.writeClosure(target as Constructor, closure);
    const path = intrinsicPathOf(target) ?? this.refuse('is a function whose code other threads do not have');
    this.logs ||= path.startsWith('console');
    this.writeContents(Kind.Intrinsic, [path]);
  }

  private writeClosure(target: Constructor, { unit, read }: Closure): void {
    const isClass = unit.spec.class !== undefined;
    const patched = isClass ? patchedMembersOf(target) : Object.keys((target.prototype as object | undefined) ?? {});
    if (patched.length > 0) this.prune();
    const called = patched.find((key) => this.needs.mayCall(key));
    if (called !== undefined) {
      throw new Uncrossable(`\`${unit.spec.name}.prototype.${String(called)}\` was set outside its class`);
    }
    const keys = fieldKeysOf(target, Kind.Closure);
    const privates = staticPrivateFieldsOf(target);
    if (keys.length + privates.size === 0) this.open(Kind.Closure);
    else this.writeFields(target, Kind.Closure, this.makeShape(target, Kind.Closure, keys, Lock.None, null, privates));
    this.value(unit.source.id);
    this.value(typeof target.name === 'string' ? target.name : '');
    if (unit.spec.class?.derived)
      this.tape.push(Tag.Record, this.classReference(Object.getPrototypeOf(target) as Constructor).id);
    else this.value(undefined);
    this.writeCaptures(unit, read);
  }

  protected prototypeReference(prototype: object): Reference {
    let reference = this.prototypes.get(prototype);
    if (!reference) {
      const owner = ownerOf(prototype);
      reference = owner
        ? this.special(prototype, Kind.Prototype, [this.classReference(owner)])
        : new Reference(this.idOf(prototype));
      this.prototypes.set(prototype, reference);
    }
    return reference;
  }

  private classReference(owner: Constructor): Reference {
    if (closureOf(owner)?.unit.spec.class || intrinsicPathOf(owner)) return new Reference(this.idOf(owner));
    let reference = this.opaqueClasses.get(owner);
    if (!reference) this.opaqueClasses.set(owner, (reference = this.describeOpaqueClass(owner)));
    return reference;
  }

  /** Instances of a class that was not compiled for other threads can cross as long as nothing calls their methods. */
  private describeOpaqueClass(owner: Constructor): Reference {
    const prototype = owner.prototype as object;
    const members = Reflect.ownKeys(prototype).filter((key) => key !== 'constructor');
    const statics = Reflect.ownKeys(owner).filter((key) => !NOT_STATIC_MEMBERS.has(key));
    const called = members.find((key) => this.needs.mayCall(key));
    if (called !== undefined || this.needs.names.has(`new ${owner.name}`)) {
      const member = called === undefined ? 'constructor' : `\`${String(called)}\``;
      this.refuse(`is an instance of ${owner.name}, whose ${member} other threads do not have`);
    }
    this.prune();
    if (!opaqueIds.has(owner)) opaqueIds.set(owner, opaqueCount++);
    const parentPrototype = Object.getPrototypeOf(prototype) as object | null;
    const parent = parentPrototype && (ownerOf(parentPrototype) ?? this.refuse(`is an instance of ${owner.name}`));
    const head = [opaqueIds.get(owner), owner.name, parent && this.classReference(parent), members.length];
    return this.special(owner, Kind.OpaqueClass, [...head, ...members, ...statics]);
  }

  protected refused({ id, problem }: Refusal): void {
    const target = this.objects[id] as object;
    const name = (typeof target === 'function' && closureOf(target)?.unit.spec.name) || 'a value';
    const reason = `\`${this.pathOf(id) || name}\` ${problem}`;
    if (this.isNamed(id) || (typeof target === 'function' && closureOf(target)?.unit.spec.class))
      throw new Uncrossable(reason);
    this.risk ??= reason;
    this.prune();
    this.writeContents(Kind.Absent, [reason, typeof target === 'function']);
  }

  /** Whether code names each step to the record, so that it will likely be touched. */
  private isNamed(id: number): boolean {
    for (; id >= 0; id = this.parents[id]) {
      const edge = this.edges[id];
      if ((typeof edge === 'string' || typeof edge === 'symbol') && !this.needs.mayCall(edge)) return false;
    }
    return true;
  }

  protected travels(key: Key): boolean {
    // A number as a key can be computed, so no code need name it.
    if (this.needs.reflects || this.needs.mentions(key) || !Number.isNaN(typeof key === 'string' ? +key : NaN))
      return true;
    this.prune();
    return false;
  }

  protected symbolContents(symbol: symbol): readonly unknown[] {
    return describeSymbol(symbol);
  }
}

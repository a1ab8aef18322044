/**
 * All that compiled code says to the runtime. Users keep compiled output, so a change here must leave
 * every earlier format working: add, never alter.
 */
export const FORMAT = 1;

/** The export of `tsomp` through which a compiled module reaches the runtime. */
export const LINK = '__link';

/** A reduction has at most this many blocks, which bounds both its cost and the threads that it can use. */
export const MAX_BLOCKS = 512;

export interface ModuleSpec {
  readonly format: number;
  /** The source file, relative to its project. */
  readonly file: string;
  /** Starts every generated name in `code`. Alone, it names the `Helpers`; with `Base`, a class's parent. */
  readonly prefix: string;
  readonly units: readonly UnitSpec[];
  readonly loops: readonly LoopSpec[];
}

/** A function, a class or a loop body, as text that any thread can compile. */
export interface UnitSpec {
  readonly name: string;
  readonly line: number;
  /** A JavaScript expression, whose free variables are the captures. */
  readonly code: string;
  /** Statements that `code` needs before it, such as TypeScript's helpers. */
  readonly prelude?: string;
  /** Groups of four: a line and column of `code` from 0, then the source's line and column from 1. */
  readonly map: readonly number[];
  readonly captures: readonly CaptureSpec[];
  readonly parts: readonly PartSpec[];
  /** In `code` a `#private` name is a registered symbol: variable to key. */
  readonly symbols?: Readonly<Record<string, string>>;
  readonly class?: ClassSpec;
}

export interface ClassSpec {
  /** Symbol keys of the private fields, in the order of their accessors. */
  readonly fields: readonly string[];
  readonly staticFields: readonly string[];
  /** Instances have private members, so only the constructor can make one; `false` if even that cannot. */
  readonly rebuilds?: boolean;
  readonly derived?: boolean;
}

export interface CaptureSpec {
  /** The variable in `code`. */
  readonly name: string;
  /** What the user wrote, where that differs. */
  readonly label?: string;
  /** The code only reads its elements or length. */
  readonly readOnly?: boolean;
  /** It never changes once set, so a number may be compiled in. */
  readonly constant?: boolean;
  /** A loop body reads it from its first argument. */
  readonly local?: boolean;
  /** It is a typed array that the code only indexes, and reads from the prefix's `Fixed` array if it is there. */
  readonly fixable?: boolean;
  /** It is private, and the loop body stores it back into its first argument for the thread's next chunk. */
  readonly assigned?: boolean;
  /** Each thread works on its own copy of the contents. */
  readonly copied?: boolean;
  readonly external?: ExternalSpec;
}

/** A value that each thread loads for itself. */
export interface ExternalSpec {
  readonly specifier: string;
  readonly how: 'builtin' | 'import' | 'require';
  readonly path: readonly string[];
}

/** A stretch of a unit that runs or not as a whole: a function, or one member of a class. */
export interface PartSpec {
  /** It runs only if some running code mentions this name. `*`: only if some code reflects. */
  readonly when?: string;
  /** Indexes of the captures that it uses. */
  readonly uses: readonly number[];
  /** Property names that it mentions; `new C` for each class that it constructs, `new *` for an unknown one. */
  readonly names?: readonly string[];
  /** Names that it mentions on what may be an array, and that arrays do not have. */
  readonly expandos?: readonly string[];
  /** It may reach fields, or methods too, that it does not name. */
  readonly reflects?: 'fields' | 'members';
  readonly logs?: boolean;
  /** It looks at the buffer behind a typed array. */
  readonly rawBuffers?: boolean;
  /** It may store a number that it computed from the same place, outside a typed array. */
  readonly updates?: boolean;
  /** Why it cannot run on another thread, as a predicate: "assigns `count`". */
  readonly blocked?: string;
}

export type ScheduleKind = 'static' | 'dynamic' | 'guided' | 'auto';

export interface LoopSpec {
  readonly line: number;
  /** Why the loop is always serial. The compiler has warned already. */
  readonly serial?: string;
  /** Index of the unit `(values, from, to, slots) => void`; `values` holds its captures, then the loop's header. */
  readonly kernel?: number;
  readonly schedule?: ScheduleKind | 'runtime';
  readonly results?: readonly ResultSpec[];
  /** Rough count of an iteration's operations, if its code has a fixed length. */
  readonly operations?: number;
  /** An iteration holds a loop, recursion or a package's code, so a single one may take long. */
  readonly lengthy?: boolean;
  /** Iterations are long enough for a reduction to have small blocks. */
  readonly fineBlocks?: boolean;
  /** An iteration updates each reduction at most once. Up to `MAX_BLOCKS` iterations are then a block each. */
  readonly singleUpdates?: boolean;
}

export type ResultOperator = '+' | '*' | 'min' | 'max' | '&' | '|' | '^' | '&&' | '||' | 'concat' | 'custom' | 'last';

/** A reduction or `lastprivate` variable. Result `k` travels in `slots[k]`. */
export interface ResultSpec {
  readonly operator: ResultOperator;
  /** Index of its capture; absent for a marker. */
  readonly capture?: number;
  /** Parts are fixed blocks of iterations, so that rounding does not depend on the threads. */
  readonly blocks?: boolean;
  /** It is an array, combined element by element. */
  readonly elements?: boolean;
  /** The loop changes the array or object and never assigns the variable. */
  readonly inPlace?: boolean;
  /** For `min` and `max` by comparison rather than by `Math`: whether an equal value replaces the earlier one. */
  readonly ties?: 'first' | 'last';
  /** It is a counter that outlives the loop, and holds a value only where an iteration threw. */
  readonly atFailure?: boolean;
  /** A NaN restarts this `min` or `max`; the next result marks the last place where one did. */
  readonly restarts?: boolean;
}

export type Comparison = '<' | '<=' | '>' | '>=' | '!=';

/** What lowered loops call on any thread. */
export interface Helpers {
  /** Marks a slot that holds nothing yet. */
  readonly empty: unknown;
  count(first: number | bigint, bound: number | bigint, step: number | bigint, comparison: Comparison): number;
  /** The counter's value in iteration `index`. */
  at(first: number | bigint, step: number | bigint, index: number): number | bigint;
  /** The length of what a `for…of` walks. */
  size(items: unknown): number;
  /** Iterations in each block of a reduction. */
  block(count: number, fine: boolean): number;
  identity(operator: '+' | '*', initial: unknown): unknown;
  /** Throws: a sum of numbers met a string, and its parts cannot be joined as the serial loop would. */
  mixed(variable: string): never;
  copy<T>(value: T): T;
  /** Stands in a unit's text for a member that was left out. It throws. */
  absent(member: string): never;
}

export interface LinkedLoop extends Helpers {
  /** `null`: run all of it in place. */
  enter(count: number, condition?: unknown, threads?: number, chunk?: number): LoopRun | null;
}

export interface LoopRun {
  /** Where the next stretch to run in place ends. `from` itself asks for a `fork`. */
  next(from: number): number;
  /** Runs the rest on the team. `false`: nothing ran. `values` is absent if one could not be read yet. */
  fork(values: unknown[] | undefined): boolean;
  /** The value of result `index` after a fork. */
  combine(index: number, before: unknown, combiner?: (a: unknown, b: unknown) => unknown): unknown;
  /** Throws what the loop threw. Always the last call. */
  leave(): void;
}

/** Gives the current value of a unit's capture. */
export type CaptureReader = (index: number) => unknown;
export type PrivateAccessor = readonly [
  get: (target: object) => unknown,
  set: (target: object, value: unknown) => void,
];

export interface LinkedModule {
  readonly loops: readonly LinkedLoop[];
  /** True while the runtime makes an empty instance: constructors return at once. */
  readonly rebuilding: boolean;
  /** Ties a function to its text. `name` restores what wrapping its expression hid. */
  function<T extends object>(target: T, unit: number, read?: CaptureReader, name?: string): T;
  name(target: object, name: string): void;
  /** As `function`, for a method or accessor of an object literal. */
  method<T extends object>(
    owner: T,
    key: PropertyKey,
    slot: 'value' | 'get' | 'set',
    unit: number,
    read?: CaptureReader,
  ): T;
  class(target: object, unit: number, read?: CaptureReader, accessors?: readonly PrivateAccessor[]): void;
}

/** Where a module's packages resolve from: its file name or URL, and `import.meta.resolve` if it has one. */
export type Locator = () => readonly [base: string, resolve?: (specifier: string) => string];

export type Link = (spec: ModuleSpec, locate?: Locator) => LinkedModule;

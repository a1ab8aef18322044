// The decorators do nothing at run time: the compiler reads them, and plain `tsc` gives the serial program.

/** Text that is offered for completion, though any other text is allowed too. */
type Suggested<Text extends string> = Text | (string & Record<never, never>);

/** Variables or sections, as one string (`'a, b'`) or as an array (`['a', 'b']`). */
export type ClauseList = string | readonly string[];

type ScheduleName = 'static' | 'dynamic' | 'guided' | 'auto' | 'runtime';
type OperatorName = '+' | '*' | 'min' | 'max' | '&' | '|' | '^' | '&&' | '||' | 'concat';
type DependName = 'in' | 'out' | 'inout' | 'input' | 'output' | 'mutexinoutset' | 'cw' | 'inoutset';

/** `{'+': ['a', 'b']}`, `{merge: 'counts = new Map()'}`, or the clause's text: `'+: a, b'`. */
export type ReductionClause = ClauseList | { readonly [Combiner in Suggested<OperatorName>]?: ClauseList };

/** `{in: 'A[i-1]', inout: 'A[i]'}`, or the clause's text: `'in: A[i-1]'`. */
export type DependClause = ClauseList | { readonly [Mode in DependName]?: ClauseList };

export interface DataClauses {
  /** Each thread or task has its own copy, with no starting value. */
  readonly private?: ClauseList;
  /** Each thread or task has its own copy, which starts with the outer value. */
  readonly firstprivate?: ClauseList;
  /** All threads use the outer variable. */
  readonly shared?: ClauseList;
  /** What happens to outer variables that no clause lists. `none` demands that all be listed. */
  readonly default?: 'shared' | 'none' | 'private' | 'firstprivate';
  /** Combines the contributions to a variable. */
  readonly reduction?: ReductionClause;
}

export interface ParallelForClauses extends DataClauses {
  /** How iterations are dealt to threads: `'dynamic'`, or with a chunk size, `'dynamic, 64'`. */
  readonly schedule?: Suggested<ScheduleName> | readonly [kind: ScheduleName, chunk?: number | string];
  /** How many nested loops count as one. */
  readonly collapse?: number | string;
  /** An expression. The loop runs serially if it is false. */
  readonly if?: string | boolean;
  /** How many threads to use: a number or an expression. */
  readonly num_threads?: number | string;
  /** The same as `num_threads`. */
  readonly numThreads?: number | string;
  /** Private, and afterwards holds what the last iteration that assigned it wrote. */
  readonly lastprivate?: ClauseList | { readonly conditional: ClauseList };
  /** Makes the chunks tasks, ordered by the storage that they use. */
  readonly depend?: DependClause;
  /** Runs the `@ordered` blocks in iteration order. */
  readonly ordered?: boolean;
  /** Stages what each chunk uses in its thread's scratchpad. */
  readonly scratchpad?: boolean;
  /** Compiles the loop to WebAssembly with vectors. */
  readonly simd?: boolean;
  /** Awaits the loop, so that the event loop stays free. */
  readonly async?: boolean;
  /** An expression that gives an AbortSignal. */
  readonly signal?: string;
}

export interface TaskClauses extends DataClauses {
  /** Orders sibling tasks by the storage that they use. */
  readonly depend?: DependClause;
  /** An expression. The task runs at once if it is false. */
  readonly if?: string | boolean;
  /** An expression. The task's descendants run inline if it is true. */
  readonly final?: string | boolean;
  /** Lifts the limit on what a thread may run while this task waits. */
  readonly untied?: boolean;
  /** A task that runs inline may use its parent's variables. */
  readonly mergeable?: boolean;
  /** Ready tasks with a higher number run first. */
  readonly priority?: number | string;
  /** Where the task should run: `{node: 1}`, or as a must, `{node: [1, 'strict']}`. */
  readonly affinity?:
    | string
    | { readonly [Target in 'thread' | 'node' | 'data']?: number | string | readonly [number | string, 'strict'] };
  /** The same as `reduction`. */
  readonly in_reduction?: ReductionClause;
  /** The same as `reduction`. */
  readonly inReduction?: ReductionClause;
  /** The task may run on another machine. */
  readonly remote?: boolean;
  /** An expression that gives an AbortSignal. */
  readonly signal?: string;
}

export interface MemoryRegionClauses {
  /** Sections that get room in the scratchpad, with nothing copied. */
  readonly alloc?: ClauseList;
  /** Sections that are copied in. */
  readonly in?: ClauseList;
  /** Sections that are copied back. */
  readonly out?: ClauseList;
  /** Sections that are copied in and back. */
  readonly inout?: ClauseList;
}

type Method = (...args: never[]) => unknown;

/** A standard and an experimental method decorator. The compiler knows this file by this name, wherever it lies. */
export interface TsompDecorator {
  (method: Method, context: { readonly kind: 'method' }): void;
  (target: object, key: string | symbol, descriptor: PropertyDescriptor): void;
}

const leaveAsItIs: TsompDecorator = () => {};

/** A decorator is applied with two or three arguments, and given its clauses with at most one. */
const decorate = (args: readonly unknown[]): TsompDecorator | undefined => (args.length > 1 ? undefined : leaveAsItIs);

/** Runs the method's only top-level loop on every core. */
export function parallelFor(method: Method, context: { readonly kind: 'method' }): void;
/** Runs the method's only top-level loop on every core. */
export function parallelFor(target: object, key: string | symbol, descriptor: PropertyDescriptor): void;
/** Runs the method's only top-level loop on every core. Write the clauses as literals. */
export function parallelFor(clauses?: ParallelForClauses): TsompDecorator;
export function parallelFor(...args: unknown[]): TsompDecorator | undefined {
  return decorate(args);
}

/** Makes each call of the method a task. */
export function task(method: Method, context: { readonly kind: 'method' }): void;
/** Makes each call of the method a task. */
export function task(target: object, key: string | symbol, descriptor: PropertyDescriptor): void;
/** Makes each call of the method a task. Write the clauses as literals. */
export function task(clauses?: TaskClauses): TsompDecorator;
export function task(...args: unknown[]): TsompDecorator | undefined {
  return decorate(args);
}

/** Stages sections of arrays in the thread's scratchpad while the method runs. */
export function memoryRegion(method: Method, context: { readonly kind: 'method' }): void;
/** Stages sections of arrays in the thread's scratchpad while the method runs. */
export function memoryRegion(target: object, key: string | symbol, descriptor: PropertyDescriptor): void;
/** Stages sections of arrays in the thread's scratchpad while the method runs. Write the clauses as literals. */
export function memoryRegion(clauses?: MemoryRegionClauses): TsompDecorator;
export function memoryRegion(...args: unknown[]): TsompDecorator | undefined {
  return decorate(args);
}

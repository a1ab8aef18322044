import { deepCopy } from '../data/copy.js';
import { node } from '../node.js';
import { NO_CHUNK } from './layout.js';

/** A call of a console method, or a write to a stream, with the chunk that made it. */
export type LogEntry = readonly [chunk: number, target: string, args: readonly unknown[]];

/** These are replayed on the caller's console, which holds the indentation and the counts. */
const REPLAYED = [
  'log',
  'info',
  'debug',
  'warn',
  'error',
  'group',
  'groupCollapsed',
  'groupEnd',
  'count',
  'countReset',
];
/** These are rendered here, and replayed as `log` or `error`. */
const RENDERED = ['dir', 'dirxml', 'table', 'trace', 'assert', 'time', 'timeLog', 'timeEnd'];
const STREAMS = ['stdout', 'stderr'] as const;

type Methods = Record<string, (...args: unknown[]) => unknown>;

/** Stands in for the console and the standard streams while a thread runs its share. */
export class Capture {
  colors = false;
  /** The chunk being run. */
  chunk = 0;
  private readonly replacements: [owner: object, key: string, replacement: unknown][] = [];
  private originals: (PropertyDescriptor | undefined)[] = [];
  private renderer: Console | undefined;

  constructor(private readonly emit: (entry: LogEntry) => void) {
    for (const method of REPLAYED) {
      const replay = (...args: unknown[]): void =>
        emit([this.chunk, method, args.some(isBoundToThread) ? [this.format(args)] : args]);
      this.replacements.push([console, method, replay]);
    }
    for (const method of RENDERED) {
      const render = (...args: unknown[]): unknown =>
        (this.rendering() as unknown as Methods)[method](...withoutPrivates(args));
      this.replacements.push([console, method, render]);
    }
    for (const name of STREAMS) {
      const write = (data: string | Uint8Array, ...rest: unknown[]): boolean => {
        const encoding = typeof rest[0] === 'string' ? (rest[0] as BufferEncoding) : undefined;
        emit([
          this.chunk,
          name,
          [typeof data === 'string' && !encoding ? data : new Uint8Array(Buffer.from(data as string, encoding))],
        ]);
        (rest.find((argument) => typeof argument === 'function') as (() => void) | undefined)?.();
        return true;
      };
      this.replacements.push([process[name], 'write', write]);
    }
  }

  install(): void {
    this.originals = this.replacements.map(([owner, key]) => Object.getOwnPropertyDescriptor(owner, key));
    for (const [owner, key, replacement] of this.replacements) Reflect.set(owner, key, replacement);
  }

  uninstall(): void {
    this.replacements.forEach(([owner, key], index) => {
      const original = this.originals[index];
      if (original) Object.defineProperty(owner, key, original);
      else Reflect.deleteProperty(owner, key);
    });
  }

  private format(args: unknown[]): string {
    return node.util.formatWithOptions({ colors: this.colors }, ...withoutPrivates(args));
  }

  private rendering(): Console {
    const sink = (method: string): NodeJS.WritableStream =>
      new node.stream.Writable({
        write: (data: Buffer, _, done) => {
          this.emit([this.chunk, method, [data.toString().replace(/\n$/, '')]]);
          done();
        },
      });
    return (this.renderer ??= new node.console.Console({
      stdout: sink('log'),
      stderr: sink('error'),
      colorMode: this.colors,
    }));
  }
}

function isBoundToThread(value: unknown): boolean {
  return Object(value) === value || typeof value === 'symbol';
}

function withoutPrivates(args: unknown[]): unknown[] {
  const hasPrivates = (value: unknown): boolean =>
    typeof value === 'object' &&
    value !== null &&
    node.util.inspect(value, { customInspect: false }).includes('@tsomp:');
  return args.map((value) => (hasPrivates(value) ? deepCopy(value, { publicOnly: true, keeps: () => true }) : value));
}

export function wantsColors(): boolean {
  return process.stdout.isTTY === true && process.stdout.getColorDepth() > 2;
}

/** The caller's queue of what the team logged. It prints in the order of the iterations. */
export class Transcript {
  printed = false;
  private entries: LogEntry[] = [];
  private lowest = Infinity;

  /** What a worker prints outside any chunk comes from loading a package, which the caller has printed once. */
  add(entry: LogEntry): void {
    if (entry[0] === NO_CHUNK) return;
    this.entries.push(entry);
    this.lowest = Math.min(this.lowest, entry[0]);
  }

  hasUpTo(chunk: number): boolean {
    return this.lowest <= chunk;
  }

  /** The real console must be in place. */
  printUpTo(chunk: number): void {
    if (!this.hasUpTo(chunk)) return;
    const due = this.entries.filter((entry) => entry[0] <= chunk).sort((a, b) => a[0] - b[0]);
    const later = this.entries.filter((entry) => entry[0] > chunk);
    this.entries = [];
    this.lowest = Infinity;
    for (const entry of later) this.add(entry);
    this.printed = true;
    replay(due);
  }
}

export function replay(entries: readonly LogEntry[]): void {
  for (const [, target, args] of entries) {
    if (target === 'stdout' || target === 'stderr') process[target].write(args[0] as string);
    else (console as unknown as Methods)[target](...args);
  }
}

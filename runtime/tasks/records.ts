import { Closed, EDGES, Flag, makerOf, NONE, RECORDS, RecordWord, SeatWord, type Crew } from './crew.js';

/** Hands out the numbers of a range, and takes them back. The last one freed is the next one used: it is in the cache. */
class Stock {
  private readonly freed: number[] = [];
  private next: number;

  constructor(
    first: number,
    private readonly end: number,
  ) {
    this.next = first;
  }

  get left(): number {
    return this.freed.length + this.end - this.next;
  }

  take(): number {
    return this.freed.length > 0 ? this.freed.pop()! : this.next++;
  }

  give(number: number): void {
    this.freed.push(number);
  }
}

/** The graph of tasks in shared memory. A thread allocates and frees only its own records and edges. */
export class Records {
  readonly records: Stock;
  readonly edges: Stock;
  private readonly words: Int32Array;
  private readonly done: number;

  constructor(
    private readonly crew: Crew,
    own: number,
  ) {
    this.words = crew.words;
    this.done = crew.seat(own) + SeatWord.Done;
    this.records = new Stock(own * RECORDS, (own + 1) * RECORDS);
    this.edges = new Stock(own * EDGES, (own + 1) * EDGES);
  }

  /** Makes `successor` wait for `record`. Returns the edge, or how `record` ended if it has. */
  link(record: number, successor: number): number | Closed {
    const { words, crew } = this;
    const head = crew.record(record) + RecordWord.Successors;
    let first = Atomics.load(words, head);
    if (first < NONE) return first;
    const edge = this.edges.take();
    words[crew.edges + 2 * edge] = successor;
    for (;;) {
      words[crew.edges + 2 * edge + 1] = first;
      const seen = Atomics.compareExchange(words, head, first, edge);
      if (seen === first) return edge;
      if ((first = seen) < NONE) break;
    }
    this.edges.give(edge);
    return first;
  }

  freeEdges(last: number): void {
    for (let edge = last; edge !== NONE; edge = this.words[this.crew.edges + 2 * edge + 1]) this.edges.give(edge);
  }

  hasSuccessors(record: number): boolean {
    return Atomics.load(this.words, this.crew.record(record) + RecordWord.Successors) >= 0;
  }

  cancel(record: number): void {
    Atomics.or(this.words, this.crew.record(record) + RecordWord.Flags, Flag.Cancelled);
  }

  /** Counts off what a task waits for. Returns whether that made it ready, which happens for exactly one caller. */
  release(record: number, count: number): boolean {
    return Atomics.sub(this.words, this.crew.record(record) + RecordWord.Pending, count) === count;
  }

  pendingOf(record: number): number {
    return Atomics.load(this.words, this.crew.record(record) + RecordWord.Pending);
  }

  /** Releases the successors, then gives the record back to its maker. */
  finish(record: number, failed: boolean, queue: { enqueue(record: number): void }): void {
    const { words, crew } = this;
    const base = crew.record(record);
    let edge = Atomics.exchange(words, base + RecordWord.Successors, failed ? Closed.Failed : Closed.Succeeded);
    for (; edge !== NONE; edge = words[crew.edges + 2 * edge + 1]) {
      const successor = words[crew.edges + 2 * edge];
      if (failed) this.cancel(successor);
      if (this.release(successor, 1)) queue.enqueue(successor);
    }
    const done = crew.seat(makerOf(record)) + SeatWord.Done;
    for (let first = words[done], seen; ; first = seen) {
      words[base + RecordWord.NextDone] = first;
      if ((seen = Atomics.compareExchange(words, done, first, record)) === first) return;
    }
  }

  get hasDone(): boolean {
    return Atomics.load(this.words, this.done) !== NONE;
  }

  /** The first of this thread's finished records. `nextDone` gives the others. */
  takeDone(): number {
    return this.words[this.done] === NONE && !this.hasDone ? NONE : Atomics.exchange(this.words, this.done, NONE);
  }

  nextDone(record: number): number {
    return this.words[this.crew.record(record) + RecordWord.NextDone];
  }
}

import type { LoopSpec } from '../interface.js';

/** All times are nanoseconds. Below this much work, no fork pays. */
export const LEAST_WORK = 8_000;
/** What a fork costs beside its data, with and without a message. */
export const FORK_COST = { frame: 1_500, message: 15_000 };
/** A fork must promise this many times its cost. */
export const MARGIN = 1.5;
/** First use of a byte of shared memory. */
const FRESH_BYTE = 1;
/** An operation takes at most this long once V8 has optimised it, cache misses aside. */
const OPERATION = 2;
/** Time that the workers would have saved, after which they are started. */
const WORTH_STARTING = 8_000_000;
/** Lets a refused loop try again after some dozens of runs. */
const FORGETTING = 0.99;

let missedWithoutPool = 0;

/** What one loop has learnt about whether forking pays. */
export class Economy {
  /** Time of an iteration in the last measured stretch; 0 if there was none. */
  rate = 0;
  /** A fork is known to cost at least this, for a loop of `costCount` iterations. */
  private cost = 0;
  private costCount = 1;
  /** Savings given up because new memory would have cost more than one run gains. */
  private missed = 0;
  private disappointments = 0;

  constructor(private readonly spec: LoopSpec) {}

  /** The longest that an iteration can take, where its code has a fixed length. */
  get ceiling(): number {
    return this.spec.operations === undefined ? Infinity : this.spec.operations * OPERATION;
  }

  /** A loop's first runs are interpreted, and look many times slower than it will be. */
  measure(time: number, iterations: number): void {
    this.rate = Math.max(0.05, Math.min(time / iterations, this.ceiling * 4));
  }

  gain(iterations: number, threads: number): number {
    return this.rate * iterations * (1 - 1 / Math.min(threads, iterations));
  }

  /** Whether a fork is worth even looking at the data. */
  promises(iterations: number, threads: number): boolean {
    const cost = this.cost * Math.min(1, iterations / this.costCount);
    return this.rate * iterations >= LEAST_WORK && this.gain(iterations, threads) > cost * MARGIN;
  }

  noteCost(cost: number, iterations: number): void {
    this.cost = cost;
    this.costCount = iterations;
  }

  /** Called for each run that stays serial. */
  forget(): void {
    this.cost *= FORGETTING;
  }

  /** New memory serves later runs too, so it is bought once doing without has cost as much. */
  affordsMemory(bytes: number, surplus: number): boolean {
    this.missed += surplus;
    if (this.missed < bytes * FRESH_BYTE) return false;
    this.missed = 0;
    return true;
  }

  /** Learns from a fork that took `total`, of which the caller's share took `busy`. */
  review(total: number, busy: number, iterations: number, threadsUsed: number): void {
    this.measure(busy * Math.max(1, threadsUsed), iterations);
    this.disappointments = total > this.rate * iterations ? this.disappointments + 1 : 0;
    // One slow fork may have compiled code or woken a worker.
    this.noteCost(this.disappointments >= 3 ? Math.max(total - busy, (this.rate * iterations) / 2) : 0, iterations);
    if (this.disappointments >= 3) this.disappointments = 1;
  }

  /** Counts a saving that was missed for lack of workers, and says whether to start them. */
  static wantsPool(missed: number, stillToGain: number): boolean {
    missedWithoutPool += missed;
    return (
      missedWithoutPool > WORTH_STARTING || (missedWithoutPool > WORTH_STARTING / 16 && stillToGain > WORTH_STARTING)
    );
  }
}

import type { ResultSpec } from '../interface.js';
import { EMPTY } from './helpers.js';
import type { Parts } from './parts.js';
import { Gathering, gatheringOf, startOf } from './reductions.js';

/** Turns what a kernel leaves in one slot, stretch after stretch, into parts. */
export class Gatherer {
  private readonly gathering: Gathering;
  private readonly initial: unknown;
  /** The slot's value before the current stretch. */
  private before: unknown;
  /** The iteration that the open part is filed under; -1 while it has nothing to say. */
  private at = -1;
  private end = -1;
  private latest: unknown;

  constructor(
    private readonly spec: ResultSpec,
    private readonly index: number,
    values: readonly unknown[],
    private readonly slots: unknown[],
    private readonly parts: Parts,
  ) {
    this.initial = spec.capture === undefined ? undefined : values[spec.capture];
    this.gathering = gatheringOf(spec, this.initial);
    slots[index] = startOf(spec, this.initial);
  }

  open(from: number): void {
    if (this.gathering === Gathering.Stretches && from !== this.end) this.restart();
    this.before = this.slots[this.index];
  }

  close(from: number, to: number): void {
    const value = this.slots[this.index];
    this.end = to;
    if (this.gathering === Gathering.Latest) {
      if (!Object.is(value, this.before)) [this.at, this.latest] = [from, value];
      // So that the next assignment shows, even of the same value.
      if (this.spec.operator === 'last') this.slots[this.index] = EMPTY;
    } else if (this.at < 0 && (this.gathering === Gathering.Blocks || this.isChanged(value))) {
      this.at = from;
      if (this.gathering === Gathering.Blocks) this.restart();
    }
  }

  flush(): void {
    if (this.at < 0) return;
    this.parts.push(this.index, this.at, this.gathering === Gathering.Latest ? this.latest : this.slots[this.index]);
    this.at = -1;
  }

  private isChanged(value: unknown): boolean {
    if (this.spec.operator === 'concat') return (value as ArrayLike<unknown>).length > 0;
    return this.spec.elements === true || !Object.is(value, this.before);
  }

  private restart(): void {
    if (this.at < 0) return;
    this.flush();
    this.slots[this.index] = startOf(this.spec, this.initial);
  }
}

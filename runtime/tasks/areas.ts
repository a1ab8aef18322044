import type { Task } from './task.js';
import { Tiles } from './tiles.js';

/** `rows` runs of `length` units of one storage, `stride` apart; and the unfinished tasks that use exactly these. */
export class Area {
  /** An `Access`, or the number of the loop whose chunks write it together. */
  mode = -1;
  /** The last tasks to use it, all in `mode`; and those that they wait for. */
  current: Task[] = NO_TASKS;
  previous: Task[] = NO_TASKS;
  /** The last task to wait for all of `current` that were there before it. */
  follower: Task | undefined;
  readonly end: number;
  /** For `Tiles`. */
  place = 0;
  next: Area | undefined;

  constructor(
    readonly storage: Storage,
    readonly start: number,
    readonly length: number,
    readonly stride: number,
    readonly rows: number,
  ) {
    this.end = start + (rows - 1) * stride + length;
  }

  /** Whether some task that uses it has not finished. */
  get isLive(): boolean {
    const { current } = this;
    for (let at = current.length - 1; at >= 0; at--) if (!current[at].done) return true;
    return false;
  }

  private meetsRun(start: number, end: number): boolean {
    if (end <= this.start || start >= this.end) return false;
    // The first row that ends after `start`.
    const row = this.rows === 1 ? 0 : Math.max(0, Math.floor((start - this.start - this.length) / this.stride) + 1);
    return this.start + row * this.stride < end;
  }

  overlaps(other: Area): boolean {
    if (other.end <= this.start || other.start >= this.end) return false;
    if (this.rows > other.rows) return other.overlaps(this);
    // With equal strides all rows that lie within the other meet it alike, so two of them tell.
    const first =
      this.rows > 2 && this.stride === other.stride
        ? Math.max(0, Math.floor((other.start - this.start) / this.stride) - 1)
        : 0;
    const last = this.stride === other.stride ? Math.min(this.rows, first + 4) : this.rows;
    for (let row = first; row < last; row++) {
      const start = this.start + row * this.stride;
      if (other.meetsRun(start, start + this.length)) return true;
    }
    return false;
  }
}

const NO_TASKS: Task[] = [];

/** Each level's buckets are this many times as wide as the last's. */
const GROWTH = 8;

class Level {
  readonly buckets = new Map<number, Area[]>();

  /** No area here spans more than `width`, so it reaches at most into the next bucket. */
  constructor(readonly width: number) {}
}

/** The areas of one buffer, array, object or variable, found by position in a time that does not grow with their number. */
export class Storage {
  private readonly levels: Level[] = [];
  /** Areas of one shape that lie end to end from `tile`, by their place. Two of them overlap only if they are the same. */
  private tiles: Tiles | undefined = new Tiles();
  private tile: Area | undefined;

  /** Its place among the tiles; not a whole number if it is not one. */
  private placeOf(area: Area): number {
    const { start, length } = (this.tile ??= area);
    return area.rows === 1 && area.length === length ? (area.start - start) / length : NaN;
  }

  /** Adds to `found` the areas that overlap `probe`. */
  find(probe: Area, found: Area[]): void {
    if (this.tiles) {
      const place = this.placeOf(probe);
      if ((place | 0) === place) {
        const area = this.tiles.get((probe.place = place | 0));
        if (area) found.push(area);
        return;
      }
      const areas = this.tiles.all();
      this.tiles = undefined;
      for (const area of areas) this.add(area);
    }
    for (const { width, buckets } of this.levels) {
      const first = Math.floor((probe.start - width + 1) / width);
      const last = Math.floor((probe.end - 1) / width);
      if (last - first >= buckets.size) for (const bucket of buckets.values()) collect(bucket, probe, found);
      else for (let at = first; at <= last; at++) collect(buckets.get(at), probe, found);
    }
  }

  /** Only for an area that `find` has seen, and found no equal of. */
  add(area: Area): void {
    if (this.tiles) return this.tiles.add(area);
    let width = GROWTH;
    while (width < area.end - area.start) width *= GROWTH;
    let level = this.levels.find((one) => one.width === width);
    if (!level) this.levels.push((level = new Level(width)));
    const at = Math.floor(area.start / width);
    const bucket = level.buckets.get(at);
    if (bucket) bucket.push(area);
    else level.buckets.set(at, [area]);
  }

  /** Drops the areas whose tasks have all finished, and returns how many remain. */
  sweep(): number {
    if (this.tiles) {
      this.tiles.sweep();
      return this.tiles.size;
    }
    let count = 0;
    for (const { buckets } of this.levels) {
      for (const [at, bucket] of buckets) {
        const live = bucket.filter(({ isLive }) => isLive);
        if (live.length === 0) buckets.delete(at);
        else if (live.length < bucket.length) buckets.set(at, live);
        count += live.length;
      }
    }
    return count;
  }
}

function collect(bucket: readonly Area[] | undefined, probe: Area, found: Area[]): void {
  if (bucket) for (const area of bucket) if (area.overlaps(probe)) found.push(area);
}

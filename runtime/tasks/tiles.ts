import type { Area } from './areas.js';

const LEAST_SLOTS = 16;

/** Areas by a whole number, in chains. Neighbours share cache lines here, as they would not in a `Map`. */
export class Tiles {
  size = 0;
  private slots = new Array<Area | undefined>(LEAST_SLOTS).fill(undefined);

  /** The higher bits take part, so that the cells of one column do not all meet in one slot. */
  private slotOf(place: number): number {
    return (place + (Math.imul(place >> 4, 0x9e3779b1) >>> 12)) & (this.slots.length - 1);
  }

  get(place: number): Area | undefined {
    let area = this.slots[this.slotOf(place)];
    while (area && area.place !== place) area = area.next;
    return area;
  }

  add(area: Area): void {
    if (this.size === this.slots.length) {
      const areas = this.all();
      this.slots = new Array<Area | undefined>(4 * this.size).fill(undefined);
      this.size = 0;
      for (const one of areas) this.add(one);
    }
    const slot = this.slotOf(area.place);
    area.next = this.slots[slot];
    this.slots[slot] = area;
    this.size++;
  }

  all(): Area[] {
    const areas: Area[] = [];
    for (let area of this.slots) for (; area; area = area.next) areas.push(area);
    return areas;
  }

  /** Drops the areas whose tasks have all finished. */
  sweep(): void {
    const { slots } = this;
    for (let slot = 0; slot < slots.length; slot++) {
      let kept: Area | undefined;
      for (let area = slots[slot], next; area; area = next) {
        next = area.next;
        area.next = kept;
        if (area.isLive) kept = area;
        else this.size--;
      }
      slots[slot] = kept;
    }
  }
}

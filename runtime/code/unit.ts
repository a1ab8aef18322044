import type { Locator, ModuleSpec, UnitSpec } from '../interface.js';

/** What a thread needs to compile a unit. It can be posted. */
export interface UnitSource {
  readonly id: number;
  readonly prefix: string;
  readonly spec: UnitSpec;
}

let unitCount = 0;

/** A unit as the thread that linked it knows it. */
export class Unit {
  readonly source: UnitSource;
  readonly file: string;

  constructor(
    readonly spec: UnitSpec,
    module: ModuleSpec,
    readonly locate: Locator | undefined,
  ) {
    this.source = { id: unitCount++, prefix: module.prefix, spec };
    this.file = module.file;
  }

  get where(): string {
    return `${this.file}:${this.spec.line}`;
  }
}

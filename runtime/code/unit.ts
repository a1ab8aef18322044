import type { LinkedModule, Locator, ModuleSpec, UnitSpec } from '../interface.js';

/** What a thread needs to link a module as the caller did. It can be posted. */
export interface ModuleSource {
  readonly spec: ModuleSpec;
  /** The ids of its first unit and its first task, which are the same on every thread. */
  readonly firstUnit: number;
  readonly firstTask: number;
}

export interface KnownModule extends LinkedModule {
  readonly source: ModuleSource;
  /** Only on the thread that ran the module. */
  readonly locate: Locator | undefined;
}

const units: Unit[] = [];

export class Unit {
  constructor(
    readonly id: number,
    readonly spec: UnitSpec,
    readonly module: KnownModule,
  ) {
    units[id] = this;
  }

  get file(): string {
    return this.module.source.spec.file;
  }

  get where(): string {
    return `${this.file}:${this.spec.line}`;
  }
}

export function unitById(id: number): Unit {
  return units[id];
}

export function nextUnitId(): number {
  return units.length;
}

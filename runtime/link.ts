import * as api from './api.js';
import { defineClass, rebuild } from './code/classes.js';
import { setClosure } from './code/closure.js';
import { provideLibrary } from './code/library.js';
import { Unit } from './code/unit.js';
import { TsompError } from './errors.js';
import { FORMAT } from './interface.js';
import type { CaptureReader, LinkedModule, Locator, ModuleSpec, PrivateAccessor } from './interface.js';
import { Loop } from './loops/loop.js';

class Module implements LinkedModule {
  readonly loops: readonly Loop[];
  private readonly units: readonly Unit[];

  constructor(spec: ModuleSpec, locate: Locator | undefined) {
    this.units = spec.units.map((unit) => new Unit(unit, spec, locate));
    this.loops = spec.loops.map((loop) => new Loop(loop, `${spec.file}:${loop.line}`, this.units[loop.kernel ?? -1]));
  }

  get rebuilding(): boolean {
    return rebuild.active;
  }

  function<T extends object>(target: T, unit: number, read?: CaptureReader, name?: string): T {
    if (name !== undefined) this.name(target, name);
    setClosure(target, { unit: this.units[unit], read });
    return target;
  }

  name(target: object, name: string): void {
    Object.defineProperty(target, 'name', { value: name });
  }

  method<T extends object>(
    owner: T,
    key: PropertyKey,
    slot: 'value' | 'get' | 'set',
    unit: number,
    read?: CaptureReader,
  ): T {
    this.function(Object.getOwnPropertyDescriptor(owner, key)![slot], unit, read);
    return owner;
  }

  class(target: object, unit: number, read?: CaptureReader, accessors: readonly PrivateAccessor[] = []): void {
    defineClass(target, this.units[unit], read, accessors);
  }
}

export function link(spec: ModuleSpec, locate?: Locator): LinkedModule {
  if (!(spec.format <= FORMAT)) {
    const formats = `format ${spec.format}; this runtime reads up to ${FORMAT}`;
    throw new TsompError('TSOMP_FORMAT', `${spec.file} was compiled by a newer tsomp (${formats}). Update tsomp.`);
  }
  provideLibrary(api);
  return new Module(spec, locate);
}

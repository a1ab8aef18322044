import { callKernel, keepKernelsApart, type Kernel } from '../code/call.js';
import { instantiateAlone, type Instance } from '../code/instances.js';
import type { Routine } from './share.js';

const WARMING_CALLS = 32;

/** By routine, then by variant. */
let kernels: (Instance | undefined)[][] = [];

/** Compiles a loop's body on this thread, once: what is compiled into it cannot change. */
export function kernelOf(routine: Routine, variant: number, values: unknown[]): Instance {
  return ((kernels[routine.id] ??= [])[variant] ??= compile(routine, variant, values));
}

function compile(routine: Routine, variant: number, values: unknown[]): Instance {
  const fixed = values.map((value, index) =>
    variant > 0 && routine.fixable.includes(index) && ArrayBuffer.isView(value) ? value : undefined,
  );
  const instance = instantiateAlone(routine.kernel, values, fixed);
  keepKernelsApart();
  // V8 records no feedback in a function's first calls. If one of those is long, the optimised code knows nothing of
  // the opening lines and is thrown out there.
  const slots = routine.results.map(() => undefined);
  for (let call = 0; call < WARMING_CALLS; call++) callKernel(instance.value as Kernel, values, 0, 0, slots);
  return instance;
}

/** Lets go of the memory that variants hold. */
export function dropVariants(): void {
  kernels = kernels.map((variants) => variants.slice(0, 1));
}

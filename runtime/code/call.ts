export type Kernel = (values: unknown[], from: number, to: number, slots: unknown[]) => void;

export function callKernel(kernel: Kernel, values: unknown[], from: number, to: number, slots: unknown[]): void {
  kernel(values, from, to, slots);
}

let isPrimed = false;

/** Shows V8 several targets at the call above. A kernel inlined into the runtime's own loop ran a third slower. */
export function keepKernelsApart(): void {
  if (isPrimed) return;
  isPrimed = true;
  const targets: Kernel[] = [() => 1, () => 2];
  for (let round = 0; round < 128; round++) callKernel(targets[round & 1], [], 0, 0, []);
}

export type Data = ReturnType<typeof create>;

function fillRoots(roots: Float64Array, offset: number): void {
  /** @parallelFor */
  for (let i = 0; i < roots.length; i++) roots[i] = Math.sqrt(i + offset);
}

export function churn(data: Data, allocate: (length: number) => Float64Array): void {
  data.total = 0;
  for (let call = 0; call < data.calls; call++) {
    const roots = allocate(data.length);
    fillRoots(roots, call);
    data.total += roots[(call * 7919) % roots.length];
  }
}

export const create = ({ length, calls }: { length: number; calls: number }) => ({ length, calls, total: 0 });
export const run = (data: Data) => churn(data, (length) => new Float64Array(length));
export const checksum = ({ total }: Data) => total;

type Data = ReturnType<typeof create>;

function sumOfSquares(values: Float64Array): number {
  let sum = 0;
  /** @parallelFor reduction(+: sum) */
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return sum;
}

/** Eighths add up exactly, so the order of the reduction cannot change the checksum. */
export function create({ length, calls }: { length: number; calls: number }) {
  return { values: Float64Array.from({ length }, (_, i) => i / 8), calls, total: 0 };
}

export function run(data: Data): void {
  let total = 0;
  for (let call = 0; call < data.calls; call++) total += sumOfSquares(data.values);
  data.total = total;
}

export const checksum = ({ total }: Data) => total;

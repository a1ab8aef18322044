// Pascal's triangle modulo a prime: inside a top row and a left column of ones, each cell is one task.
export type Data = ReturnType<typeof create>;

const MODULUS = 1_000_003;

export function cellValue(grid: Int32Array, width: number, at: number): number {
  return (grid[at - width] + grid[at - 1]) % MODULUS;
}

export function create({ tasks }: { tasks: number }) {
  const width = Math.sqrt(tasks) + 1;
  return { grid: new Int32Array(width * width), width };
}

export function reset({ grid, width }: Data): void {
  for (let at = 0; at < grid.length; at++) grid[at] = at < width || at % width === 0 ? 1 : 0;
}

export function run({ grid, width }: Data): void {
  for (let row = 1; row < width; row++) {
    for (let column = 1; column < width; column++) {
      const at = row * width + column;
      /** @task depend(in: grid[at-width], grid[at-1]) depend(out: grid[at]) */
      grid[at] = cellValue(grid, width, at);
    }
  }
}

/** The number of wrong cells: the same for any size, since a slow baseline has a smaller grid. */
export function checksum({ grid, width }: Data): number {
  return grid.filter((value, at) => at > width && at % width > 0 && value !== cellValue(grid, width, at)).length;
}

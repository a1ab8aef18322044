import { cellValue, type Data } from './work.js';

export function successors({ width }: Data): number[][] {
  const side = width - 1;
  return Array.from({ length: side * side }, (_, task) => {
    const right = (task + 1) % side > 0 ? [task + 1] : [];
    const below = task + side < side * side ? [task + side] : [];
    return [...right, ...below];
  });
}

export function kernel({ grid, width }: Data, task: number): void {
  const side = width - 1;
  const at = (Math.floor(task / side) + 1) * width + (task % side) + 1;
  grid[at] = cellValue(grid, width, at);
}

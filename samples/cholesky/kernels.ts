// The steps of a Cholesky factorisation. A tile is named by the row and the column of its first element.

/** The dot product of the `length` elements from `a[first]` on with those from `a[second]` on. */
function dot(a: Float64Array, first: number, second: number, length: number): number {
  let sum = 0;
  for (let at = 0; at < length; at++) sum += a[first + at] * a[second + at];
  return sum;
}

/** Factors tile (k, k) in place. */
export function factorTile(a: Float64Array, n: number, tile: number, k: number): void {
  for (let row = k; row < k + tile; row++) {
    for (let column = k; column <= row; column++) {
      const rest = a[row * n + column] - dot(a, row * n + k, column * n + k, column - k);
      a[row * n + column] = column === row ? Math.sqrt(rest) : rest / a[column * n + column];
    }
  }
}

/** Turns tile (i, k) into its part of L, given the factored tile (k, k). */
export function solveTile(a: Float64Array, n: number, tile: number, i: number, k: number): void {
  for (let row = i; row < i + tile; row++) {
    for (let column = k; column < k + tile; column++) {
      const rest = a[row * n + column] - dot(a, row * n + k, column * n + k, column - k);
      a[row * n + column] = rest / a[column * n + column];
    }
  }
}

/** Takes tile (i, k) times the transpose of tile (j, k) from tile (i, j), up to the diagonal. */
export function updateTile(a: Float64Array, n: number, tile: number, i: number, j: number, k: number): void {
  for (let row = i; row < i + tile; row++) {
    const end = Math.min(j + tile, row + 1);
    for (let column = j; column < end; column++) a[row * n + column] -= dot(a, row * n + k, column * n + k, tile);
  }
}

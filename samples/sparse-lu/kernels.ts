// The steps of an LU factorisation, on blocks of `side` × `side` numbers. L has ones on its diagonal, which are not
// stored, so L and U together take the place of the matrix.

/** Factors a block of the diagonal in place. */
export function factorPivot(pivot: Float64Array, side: number): void {
  for (let k = 0; k < side; k++) {
    for (let i = k + 1; i < side; i++) {
      const factor = (pivot[i * side + k] /= pivot[k * side + k]);
      for (let j = k + 1; j < side; j++) pivot[i * side + j] -= factor * pivot[k * side + j];
    }
  }
}

/** Turns a block to the right of a factored pivot into its part of U. */
export function solveUpper(block: Float64Array, pivot: Float64Array, side: number): void {
  for (let i = 1; i < side; i++) {
    for (let k = 0; k < i; k++) {
      const factor = pivot[i * side + k];
      for (let j = 0; j < side; j++) block[i * side + j] -= factor * block[k * side + j];
    }
  }
}

/** Turns a block below a factored pivot into its part of L. */
export function solveLower(block: Float64Array, pivot: Float64Array, side: number): void {
  for (let i = 0; i < side; i++) {
    for (let k = 0; k < side; k++) {
      const factor = (block[i * side + k] /= pivot[k * side + k]);
      for (let j = k + 1; j < side; j++) block[i * side + j] -= factor * pivot[k * side + j];
    }
  }
}

/** Takes the product of `lower` and `upper` from `block`. */
export function subtractProduct(block: Float64Array, lower: Float64Array, upper: Float64Array, side: number): void {
  for (let i = 0; i < side; i++) {
    for (let j = 0; j < side; j++) {
      let sum = 0;
      for (let k = 0; k < side; k++) sum += lower[i * side + k] * upper[k * side + j];
      block[i * side + j] -= sum;
    }
  }
}

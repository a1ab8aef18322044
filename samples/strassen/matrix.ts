// Square matrices, stored row by row.

export function add(a: Float64Array, b: Float64Array): Float64Array {
  const sum = new Float64Array(a.length);
  for (let at = 0; at < sum.length; at++) sum[at] = a[at] + b[at];
  return sum;
}

export function subtract(a: Float64Array, b: Float64Array): Float64Array {
  const difference = new Float64Array(a.length);
  for (let at = 0; at < difference.length; at++) difference[at] = a[at] - b[at];
  return difference;
}

/** Copies of the top left, top right, bottom left and bottom right quarter of an n × n matrix. */
export function quadrants(matrix: Float64Array, n: number): Float64Array[] {
  const half = n / 2;
  return [0, half, half * n, half * n + half].map((corner) => {
    const quadrant = new Float64Array(half * half);
    for (let row = 0; row < half; row++) {
      for (let column = 0; column < half; column++) quadrant[row * half + column] = matrix[corner + row * n + column];
    }
    return quadrant;
  });
}

/** Sets `c` to the product of `a` and `b`, row by column. */
export function multiplyDirectly(c: Float64Array, a: Float64Array, b: Float64Array, n: number): void {
  for (let row = 0; row < n; row++) {
    for (let column = 0; column < n; column++) {
      let sum = 0;
      for (let k = 0; k < n; k++) sum += a[row * n + k] * b[k * n + column];
      c[row * n + column] = sum;
    }
  }
}

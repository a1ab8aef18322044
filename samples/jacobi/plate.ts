/** Temperatures on a `side` × `side` grid whose rim is fixed. Sweeps go from `even` to `odd` and back. */
export interface Plate {
  even: Float64Array;
  odd: Float64Array;
  side: number;
}

/** A plate at 20 degrees, with its top edge held at 100. */
export function heatedPlate(side: number): Plate {
  const even = new Float64Array(side * side).fill(20).fill(100, 0, side);
  return { even, odd: even.slice(), side };
}

/** The grid that holds the temperatures after that many sweeps. */
export function gridAfter({ even, odd }: Plate, sweeps: number): Float64Array {
  return sweeps % 2 === 0 ? even : odd;
}

/** Sets each cell of a rectangle in `to` to the mean of its four neighbours in `from`. */
export function relax(
  to: Float64Array,
  from: Float64Array,
  side: number,
  top: number,
  left: number,
  rows: number,
  columns: number,
): void {
  for (let row = top; row < top + rows; row++) {
    for (let column = left; column < left + columns; column++) {
      const at = row * side + column;
      to[at] = 0.25 * (from[at - side] + from[at - 1] + from[at + 1] + from[at + side]);
    }
  }
}

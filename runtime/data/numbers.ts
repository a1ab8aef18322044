/** An integer read from a Float64Array is boxed, and would make V8 compile the user's arithmetic for doubles. */
export function unboxed(value: number): number {
  const integer = value | 0;
  return integer === value && (integer !== 0 || 1 / value > 0) ? integer : value;
}

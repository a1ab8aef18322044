/** The size given on the command line, or `fallback` if there is none. */
export function sizeArgument(fallback: number): number {
  const size = Number(process.argv[2] ?? fallback);
  if (Number.isInteger(size) && size > 0) return size;
  console.error(`The size must be a positive whole number, such as ${fallback}; got "${process.argv[2]}".`);
  process.exit(2);
}

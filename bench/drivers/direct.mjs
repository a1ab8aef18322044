/** Calls the program as it was compiled. */
export function prepare(work, { size }) {
  const data = work.create(size);
  return { data, run: () => work.run(data) };
}

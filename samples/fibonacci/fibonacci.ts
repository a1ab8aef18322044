/* eslint-disable no-useless-assignment -- the variables are declared before the tasks that assign them */

/** The nth Fibonacci number, with a task at every call: the runtime decides which are worth handing out. */
export function fibonacci(n: number): number {
  if (n < 2) return n;
  let x = 0;
  let y = 0;
  /** @task */
  x = fibonacci(n - 1);
  /** @task */
  y = fibonacci(n - 2);
  /** @taskwait */
  return x + y;
}

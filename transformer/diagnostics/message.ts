/** One entry of the catalogue. A code is public and never changes its meaning. */
export interface Message<Args extends unknown[] = never[]> {
  readonly code: number;
  readonly severity: 'error' | 'warning';
  /** A heading for the reference page. */
  readonly title: string;
  /** Names the cause, then the fix. */
  readonly text: (...args: Args) => string;
  /** Arguments that give the sample text on the reference page. */
  readonly example: Args;
}

const define =
  (severity: Message['severity']) =>
  <Args extends unknown[]>(
    code: number,
    title: string,
    text: (...args: Args) => string,
    example: NoInfer<Args>,
  ): Message<Args> => ({ code, severity, title, text, example });

export const error = define('error');
export const warning = define('warning');

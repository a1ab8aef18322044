export type Format = 'module' | 'commonjs';

/** One source file, ready for Node. It crosses threads, so it is plain data. */
export interface Compiled {
  readonly format: Format;
  /** JavaScript with an inline source map. */
  readonly code: string;
  /** The source file behind each specifier, as the compiler resolved it, `paths` included. */
  readonly imports: ReadonlyMap<string, string>;
  /** The names that an ES module may import, if this is CommonJS. */
  readonly exports: readonly string[];
}

export type Compile = (file: string) => Compiled;

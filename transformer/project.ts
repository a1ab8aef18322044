import type { Finding } from './diagnostics/finding.js';
import type { TS } from './typescript.js';

/** All that a host needs. Analysis is lazy and runs once for a program. */
export interface Project {
  /** Errors and warnings whose place is in `file`. */
  findingsOf(file: TS.SourceFile): readonly Finding[];
  /** Changes whenever the findings or the lowering of `file` would, its own text aside. Empty if there are none. */
  fingerprintOf(file: TS.SourceFile): string;
  /** A `before` transformer. It returns a file that no directive reaches as it is. */
  readonly transformer: TS.TransformerFactory<TS.SourceFile>;
}

export function projectOf(program: TS.Program): Project {
  throw new Error(`not written yet: ${program.getRootFileNames().length}`);
}

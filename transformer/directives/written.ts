import type { Finding, Place } from '../diagnostics/finding.js';
import type { TS } from '../typescript.js';
import type { WrittenClause } from './clauses.js';
import type { DirectiveName } from './table.js';

/** A directive as the user wrote it, in a comment or as a decorator, before any check. */
export interface WrittenDirective {
  readonly name: DirectiveName;
  /** The name, `@` included. */
  readonly place: Place;
  /** What it stands before. */
  readonly host?: TS.Node;
  readonly decorator?: TS.Decorator;
  /** May refuse, or add findings and go on. */
  readClauses(findings: Finding[]): WrittenClause[];
}

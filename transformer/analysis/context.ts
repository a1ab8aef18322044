import type { Finding } from '../diagnostics/finding.js';
import type { TS } from '../typescript.js';
import type { LoopShape } from './plan.js';
import { Scope } from './scope.js';
import { Types } from './types.js';

/** What every step of the analysis of one program shares. */
export class Context {
  readonly scope: Scope;
  readonly checker: TS.TypeChecker;
  readonly types: Types;
  /** The well-formed parallel loops, by their outermost `for`. */
  readonly shapes = new Map<TS.Node, LoopShape>();
  readonly findings: Finding[] = [];
  errorCount = 0;

  constructor(program: TS.Program) {
    this.scope = new Scope(program);
    this.checker = this.scope.checker;
    this.types = new Types(this.scope);
  }

  report(found: Finding): void {
    this.findings.push(found);
    if (found.severity === 'error') this.errorCount++;
  }
}

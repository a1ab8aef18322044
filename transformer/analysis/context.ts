import { createHash } from 'node:crypto';
import type { Finding } from '../diagnostics/finding.js';
import type { Directive } from '../directives/directive.js';
import type { TS } from '../typescript.js';
import type { BoundExpression, LoopShape } from './plan.js';
import { projectPathOf, Scope } from './scope.js';
import { expressionsIn } from './tasks/sections.js';
import { Types } from './types.js';

/** What every step of the analysis of one program shares. */
export class Context {
  readonly scope: Scope;
  readonly checker: TS.TypeChecker;
  readonly types: Types;
  /** The well-formed constructs: loops by their outermost `for`, tasks by their body. */
  readonly shapes = new Map<TS.Node, LoopShape[]>();
  /** What lowered code evaluates at a node, beside the user's own code. `owner` is absent for a wait inside the node. */
  readonly clauses = new Map<TS.Node, { owner: Directive | undefined; expression: BoundExpression }[]>();
  readonly findings: Finding[] = [];
  errorCount = 0;

  constructor(program: TS.Program) {
    this.scope = new Scope(program);
    this.checker = this.scope.checker;
    this.types = new Types(this.scope);
  }

  addShape(shape: LoopShape): LoopShape {
    const { directive, body, tasking, reductions } = shape;
    const node = 'loop' in directive ? directive.loop : body;
    this.shapes.set(node, [...(this.shapes.get(node) ?? []), shape]);
    const combining = reductions.flatMap(({ custom, blocks }) =>
      custom && (blocks || tasking) ? [custom.combiner, custom.identity] : [],
    );
    const deciding = tasking
      ? [
          shape.condition,
          shape.chunk,
          tasking.final,
          tasking.priority,
          tasking.size?.value,
          ...tasking.sections.flatMap(expressionsIn),
        ]
      : [];
    this.addClauses(node, directive, [...combining, ...deciding.flatMap((one) => one ?? [])]);
    return shape;
  }

  addClauses(node: TS.Node, owner: Directive | undefined, expressions: readonly BoundExpression[]): void {
    if (expressions.length > 0)
      this.clauses.set(node, [
        ...(this.clauses.get(node) ?? []),
        ...expressions.map((expression) => ({ owner, expression })),
      ]);
  }

  /** A number for a variable that no other in the project has, and that stays while its file does. */
  cellOf(variable: TS.Symbol): number {
    const declaration = this.scope.target(variable).declarations?.[0];
    const place = declaration
      ? `${projectPathOf(declaration.getSourceFile(), this.scope.program)}:${declaration.pos}`
      : '';
    return createHash('sha256')
      .update(`${place}:${this.scope.target(variable).name}`)
      .digest()
      .readUIntBE(0, 6);
  }

  report(found: Finding): void {
    this.findings.push(found);
    if (found.severity === 'error') this.errorCount++;
  }
}

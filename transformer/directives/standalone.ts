import { directiveMessages as messages } from '../diagnostics/directive-messages.js';
import type { Place } from '../diagnostics/finding.js';
import { ts, type TS } from '../typescript.js';
import type { StandaloneDirective } from './directive.js';
import type { Site } from './locate.js';
import { refuse } from './refusal.js';

type Position = Pick<StandaloneDirective, 'container' | 'before'>;

/** Where among statements a stand-alone directive is. Refusals go to `name`. */
export function positionOf(directive: StandaloneDirective['name'], { host, parent }: Site, name: Place): Position {
  if (ts.isCaseBlock(parent)) {
    const container = parent.clauses.filter((clause) => clause.end <= name.start).at(-1);
    if (container) return { container };
  } else if (holdsStatements(parent)) {
    const before = parent.statements.find((statement) => statement === host);
    if (before) return { container: parent, before };
    // What a case clause holds besides statements is its heading.
    if (!host && !ts.isCaseClause(parent) && !ts.isDefaultClause(parent)) return { container: parent };
  } else if (host && ts.isStatement(host) && !ts.isClassStaticBlockDeclaration(parent)) {
    refuse(name, ts.isLabeledStatement(parent) ? messages.standaloneAfterLabel : messages.standaloneAsBody, directive);
  }
  return refuse(name, messages.notAmongStatements, directive);
}

function holdsStatements(node: TS.Node): node is Position['container'] {
  return (
    ts.isBlock(node) ||
    ts.isSourceFile(node) ||
    ts.isModuleBlock(node) ||
    ts.isCaseClause(node) ||
    ts.isDefaultClause(node)
  );
}

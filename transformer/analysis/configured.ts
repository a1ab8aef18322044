import { ts, type TS } from '../typescript.js';
import type { Context } from './context.js';
import { externalOf } from './externals.js';
import { isAccess, isAssignment, unwrap, walk } from './syntax.js';

/** Functions that are called for what they leave behind in their package. */
const CONFIGURES = /^(set|config|seed|use$|extend$|locale$|register|mixin$|init)/;

const known = new WeakMap<Context, Map<string, TS.Node | undefined>>();

/** A statement of the project that changes a module's state. Other threads load the module without that change. */
export function configurationOf(context: Context, specifier: string): TS.Node | undefined {
  const found = known.get(context) ?? new Map<string, TS.Node | undefined>();
  known.set(context, found);
  if (!found.has(specifier)) found.set(specifier, search(context, specifier));
  return found.get(specifier);
}

function search(context: Context, specifier: string): TS.Node | undefined {
  const { scope } = context;
  let found: TS.Node | undefined;
  for (const file of scope.program.getSourceFiles()) {
    if (!scope.isProjectFile(file) || !file.text.includes(specifier)) continue;
    walk(file, (node) => {
      const statement = ts.isExpressionStatement(node) ? unwrap(node.expression) : undefined;
      const target =
        statement &&
        (isAssignment(statement) ? statement.left : ts.isCallExpression(statement) && statement.expression);
      if (found || !target) return !found;
      const isCall = ts.isCallExpression(statement);
      let root = unwrap(target);
      if (isCall && !CONFIGURES.test((ts.isPropertyAccessExpression(root) ? root.name : root).getText())) return true;
      while (isAccess(root)) root = unwrap(root.expression);
      const symbol = ts.isIdentifier(root) ? scope.symbolAt(root) : undefined;
      const external = symbol && externalOf(context, symbol, file);
      if (external?.specifier === specifier && !(isCall && external.how === 'builtin')) found = target;
      return !found;
    });
  }
  return found;
}

import { ts, type TS } from '../typescript.js';
import type { Context } from './context.js';
import { isConst, rootDeclarationOf } from './scope.js';
import { contains, isAccess, thisOwnerOf, unwrap } from './syntax.js';

/** Where an object lives, as far as its expression shows. */
export interface Location {
  /** The variable that the path starts from, or the owner of the `this` that it starts from. */
  readonly root: TS.Symbol | TS.Node;
  /** The subscripts of the arrays on the way; the `for…of` itself for an element that it yields. */
  readonly elements: readonly TS.Node[];
}

const MAX_ALIASES = 16;

/** Follows properties, elements, and the constants declared inside `within`. `undefined` if the object may be new. */
export function locationOf(
  context: Context,
  expression: TS.Expression,
  within: TS.Node,
  steps = MAX_ALIASES,
): Location | undefined {
  const { scope, types } = context;
  const node = unwrap(expression);
  const follow = (next: TS.Expression, element?: TS.Node): Location | undefined => {
    const location = steps > 0 ? locationOf(context, next, within, steps - 1) : undefined;
    return location && element ? { ...location, elements: [...location.elements, element] } : location;
  };
  if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword)
    return { root: thisOwnerOf(node), elements: [] };
  if (isAccess(node)) {
    if (ts.isPropertyAccessExpression(node)) {
      return (scope.targetAt(node)?.flags ?? 0) & ts.SymbolFlags.GetAccessor ? undefined : follow(node.expression);
    }
    const receiver = scope.typeAt(node.expression);
    return follow(
      node.expression,
      types.isIndexed(receiver) || types.isUnknown(receiver) ? node.argumentExpression : undefined,
    );
  }
  const symbol = ts.isIdentifier(node) ? scope.symbolAt(node) : undefined;
  if (!symbol) return undefined;
  const declaration = rootDeclarationOf(symbol);
  if (!declaration || !ts.isVariableDeclaration(declaration) || !contains(within, declaration))
    return { root: symbol, elements: [] };
  const owner = declaration.parent.parent;
  const binding = symbol.valueDeclaration!;
  if (!isConst(symbol) || (ts.isBindingElement(binding) && binding.dotDotDotToken)) return undefined;
  if (ts.isForOfStatement(owner))
    return types.isIndexed(scope.typeAt(owner.expression)) ? follow(owner.expression, owner) : undefined;
  const pattern = ts.findAncestor(binding, (outer) =>
    outer === declaration ? 'quit' : ts.isArrayBindingPattern(outer),
  );
  return declaration.initializer && follow(declaration.initializer, pattern);
}

export function isSymbol(root: Location['root']): root is TS.Symbol {
  return 'escapedName' in root;
}

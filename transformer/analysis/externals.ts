import { isBuiltin } from 'node:module';
import type { ExternalSpec } from '../../runtime/interface.js';
import { ts, type TS } from '../typescript.js';
import type { Context } from './context.js';
import { isConst } from './scope.js';
import { keyOf, unwrap } from './syntax.js';

/** These describe the thread that reads them, and the program means its own. */
const CALLERS_OWN = new Set(['workerData', 'parentPort']);
const MAX_STEPS = 32;

interface Origin {
  readonly specifier: TS.StringLiteralLike;
  readonly path: readonly string[];
  readonly byRequire: boolean;
}

/** How each thread loads the value of a variable in `file` for itself; `undefined` if it is the project's own. */
export function externalOf(context: Context, symbol: TS.Symbol, file: TS.SourceFile): ExternalSpec | undefined {
  const origin = originOf(context, symbol, MAX_STEPS);
  if (!origin) return undefined;
  const { path, byRequire } = origin;
  const specifier = origin.specifier.text;
  if (specifier === 'tsomp' || isBuiltin(specifier)) {
    return CALLERS_OWN.has(path.at(-1) ?? '') ? undefined : { specifier, how: 'builtin', path };
  }
  return { specifier, how: byRequire || context.scope.isCommonJs(file) ? 'require' : 'import', path };
}

function isForeign({ scope, checker }: Context, specifier: TS.StringLiteralLike): boolean {
  const { text } = specifier;
  if (text === 'tsomp' || isBuiltin(text)) return true;
  if (/^[./]|\.json$/.test(text)) return false;
  const file = checker.getSymbolAtLocation(specifier)?.declarations?.find(ts.isSourceFile);
  return !file || !(scope.isProjectFile(file) || scope.isInReferencedProject(file));
}

function originOf(context: Context, symbol: TS.Symbol, steps: number): Origin | undefined {
  const declaration = symbol.declarations?.[0];
  if (!declaration || steps === 0) return undefined;
  const imported = importOf(declaration);
  if (imported && isForeign(context, imported.specifier)) return imported;
  if (ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration)) {
    const origin = isConst(symbol) ? originOfDeclaration(context, declaration, steps - 1) : undefined;
    // Data taken from a package may have changed since; its functions have not.
    const isCode = origin?.path.length === 0 || !context.types.isFlatData(context.scope.typeAt(declaration.name));
    return isCode ? origin : undefined;
  }
  const next = symbol.flags & ts.SymbolFlags.Alias ? context.checker.getImmediateAliasedSymbol(symbol) : undefined;
  return next && originOf(context, next, steps - 1);
}

function importOf(declaration: TS.Declaration): Origin | undefined {
  const from = (specifier: TS.Expression | undefined, path: string[], byRequire = false): Origin | undefined =>
    specifier && ts.isStringLiteralLike(specifier) ? { specifier, path, byRequire } : undefined;
  if (ts.isImportEqualsDeclaration(declaration)) {
    const reference = declaration.moduleReference;
    return ts.isExternalModuleReference(reference) ? from(reference.expression, [], true) : undefined;
  }
  const statement = ts.findAncestor(
    declaration,
    (node) => ts.isImportDeclaration(node) || ts.isExportDeclaration(node),
  );
  const specifier = (statement as TS.ImportDeclaration | TS.ExportDeclaration | undefined)?.moduleSpecifier;
  if (ts.isImportSpecifier(declaration) || ts.isExportSpecifier(declaration)) {
    return from(specifier, [(declaration.propertyName ?? declaration.name).text]);
  }
  return from(specifier, ts.isImportClause(declaration) ? ['default'] : []);
}

function extend(origin: Origin | undefined, key: string | undefined): Origin | undefined {
  return origin && key !== undefined ? { ...origin, path: [...origin.path, key] } : undefined;
}

function originOfDeclaration(context: Context, node: TS.Node, steps: number): Origin | undefined {
  if (ts.isVariableDeclaration(node)) return node.initializer && originOfExpression(context, node.initializer, steps);
  if (
    !ts.isBindingElement(node) ||
    !ts.isObjectBindingPattern(node.parent) ||
    node.dotDotDotToken ||
    node.initializer
  ) {
    return undefined;
  }
  return extend(originOfDeclaration(context, node.parent.parent, steps), keyOf(node.propertyName ?? node.name));
}

function originOfExpression(context: Context, expression: TS.Expression, steps: number): Origin | undefined {
  const node = unwrap(expression);
  if (ts.isPropertyAccessExpression(node))
    return extend(originOfExpression(context, node.expression, steps), node.name.text);
  if (ts.isIdentifier(node)) {
    const symbol = context.scope.symbolAt(node);
    return symbol && originOf(context, symbol, steps);
  }
  const call = ts.isAwaitExpression(node) ? unwrap(node.expression) : node;
  if (!ts.isCallExpression(call) || call.arguments.length !== 1) return undefined;
  const [specifier] = call.arguments;
  const byRequire = ts.isIdentifier(call.expression) && call.expression.text === 'require';
  const loads = byRequire || (call !== node && call.expression.kind === ts.SyntaxKind.ImportKeyword);
  return loads && ts.isStringLiteralLike(specifier) && isForeign(context, specifier)
    ? { specifier, path: [], byRequire }
    : undefined;
}

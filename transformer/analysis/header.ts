import type { Comparison } from '../../runtime/interface.js';
import { finding, placeOf, type Finding } from '../diagnostics/finding.js';
import { loopMessages as messages } from '../diagnostics/loop-messages.js';
import { ts, type TS } from '../typescript.js';
import type { Context } from './context.js';
import type { CountedLevel, ElementLevel, Level } from './plan.js';
import { integerOf, isIncrement, isPlainAssignment, keywordOf, quote, unwrap } from './syntax.js';

const COMPARISONS: Record<string, readonly [asWritten: Comparison, mirrored: Comparison]> = {
  '<': ['<', '>'],
  '<=': ['<=', '>='],
  '>': ['>', '<'],
  '>=': ['>=', '<='],
  '!=': ['!=', '!='],
  '!==': ['!=', '!='],
};

function labelsOf(loop: TS.Statement): string[] {
  const labels: string[] = [];
  for (let outer = loop.parent; ts.isLabeledStatement(outer); outer = outer.parent) labels.unshift(outer.label.text);
  return labels;
}

export function isFinding(result: Level | Finding): result is Finding {
  return 'severity' in result;
}

/** Reads a loop's header, or says why its iterations cannot be counted before it runs. */
export function readHeader(context: Context, loop: TS.ForStatement | TS.ForOfStatement): Level | Finding {
  return ts.isForOfStatement(loop) ? readElements(context, loop) : readCounted(context, loop);
}

function readElements({ scope, types }: Context, loop: TS.ForOfStatement): ElementLevel | Finding {
  const { initializer, expression: items } = loop;
  if (
    !ts.isVariableDeclarationList(initializer) ||
    initializer.flags & ts.NodeFlags.Using ||
    !initializer.declarations[0]
  ) {
    return finding(placeOf(initializer), messages.undeclaredElement);
  }
  const type = scope.typeAt(items);
  if (!types.isUnknown(type) && (!types.isIndexed(type) || types.isString(type))) {
    return finding(placeOf(items), messages.notAnArray, quote(items), types.describe(type));
  }
  return { kind: 'elements', loop, labels: labelsOf(loop), items, declarations: initializer };
}

function readCounted(context: Context, loop: TS.ForStatement): CountedLevel | Finding {
  const { scope, types } = context;
  const keyword = { ...placeOf(loop), end: loop.getStart() + 'for'.length };
  const stepping = loop.incrementor && readStep(unwrap(loop.incrementor));
  if (!stepping) return finding(loop.incrementor ? placeOf(loop.incrementor) : keyword, messages.badStep);
  const { counter, step } = stepping;
  const symbol = scope.symbolAt(counter);
  const isCounter = (node: TS.Node): boolean => ts.isIdentifier(node) && node.text === counter.text;

  const { initializer } = loop;
  const declarations = initializer && ts.isVariableDeclarationList(initializer) ? initializer : undefined;
  const first = declarations
    ? declarations.declarations.find((declaration) => isCounter(declaration.name))?.initializer
    : initializer && isPlainAssignment(initializer) && isCounter(initializer.left)
      ? initializer.right
      : undefined;
  if (!first || !symbol) return finding(initializer ? placeOf(initializer) : keyword, messages.noCounter);

  const test = loop.condition && unwrap(loop.condition);
  const comparisons = test && ts.isBinaryExpression(test) ? COMPARISONS[test.operatorToken.getText()] : undefined;
  const { left, right } = (test ?? {}) as TS.BinaryExpression;
  if (!comparisons || isCounter(unwrap(left)) === isCounter(unwrap(right))) {
    return finding(test ? placeOf(test) : keyword, messages.badCondition, counter.text);
  }
  const [comparison, bound] = isCounter(unwrap(left)) ? [comparisons[0], right] : [comparisons[1], left];

  const others = (declarations?.declarations ?? []).filter(({ name }) => !isCounter(name));
  for (const part of [bound, ...others, ...(typeof step === 'number' ? [] : [step.expression])]) {
    const [use] = scope.usesOf(symbol, counter.text, part);
    if (use) return finding(placeOf(part), messages.headerUsesCounter, counter.text);
  }
  if (comparison === '!=' && typeof step !== 'number')
    return finding(placeOf(test!), messages.badCondition, counter.text);
  const rises = comparison === '!=' ? (step as number) > 0 : comparison.startsWith('<');
  if (typeof step === 'number' && (rises ? step <= 0 : step >= 0)) {
    return finding(placeOf(loop.incrementor!), messages.wrongDirection, counter.text);
  }
  return {
    kind: 'counted',
    loop,
    labels: labelsOf(loop),
    counter,
    symbol,
    outlives: !declarations || keywordOf(declarations) === 'var',
    declarations,
    first,
    bound,
    comparison,
    step,
    isBigint: types.isBigint(scope.typeAt(counter)),
    rises,
  };
}

function readStep(node: TS.Expression): Pick<CountedLevel, 'counter' | 'step'> | undefined {
  const { PlusPlusToken, PlusEqualsToken, MinusEqualsToken, PlusToken, MinusToken } = ts.SyntaxKind;
  if (isIncrement(node)) {
    return ts.isIdentifier(node.operand)
      ? { counter: node.operand, step: node.operator === PlusPlusToken ? 1 : -1 }
      : undefined;
  }
  if (!ts.isBinaryExpression(node) || !ts.isIdentifier(node.left)) return undefined;
  const counter = node.left;
  const by = (expression: TS.Expression, negated: boolean): Pick<CountedLevel, 'counter' | 'step'> => {
    const literal = integerOf(unwrap(expression));
    return { counter, step: literal === undefined ? { expression, negated } : negated ? -literal : literal };
  };
  const { kind } = node.operatorToken;
  if (kind === PlusEqualsToken || kind === MinusEqualsToken) return by(node.right, kind === MinusEqualsToken);
  const sum = unwrap(node.right);
  if (!isPlainAssignment(node) || !ts.isBinaryExpression(sum)) return undefined;
  const isCounter = (operand: TS.Node): boolean => ts.isIdentifier(operand) && operand.text === counter.text;
  if (sum.operatorToken.kind === PlusToken && isCounter(sum.right)) return by(sum.left, false);
  const adds = sum.operatorToken.kind === PlusToken || sum.operatorToken.kind === MinusToken;
  return adds && isCounter(sum.left) ? by(sum.right, sum.operatorToken.kind === MinusToken) : undefined;
}

/** The parts of a header that the serial loop evaluates again in each iteration. */
export function repeatedPartsOf(level: Level): TS.Expression[] {
  if (level.kind === 'elements') return [];
  return typeof level.step === 'number' ? [level.bound] : [level.bound, level.step.expression];
}

export function expressionsOf(level: Level): TS.Node[] {
  if (level.kind === 'elements') return [level.items];
  return [level.declarations ?? level.first, ...repeatedPartsOf(level)];
}

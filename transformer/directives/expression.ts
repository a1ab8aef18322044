import { directiveMessages as messages } from '../diagnostics/directive-messages.js';
import { ts, type TS } from '../typescript.js';
import { split } from './brackets.js';
import type { ClauseExpression } from './directive.js';
import type { Excerpt } from './excerpt.js';
import { MAX_AMBIGUITIES, MAX_EXPRESSION_LENGTH } from './limits.js';
import { refuse } from './refusal.js';

/** The public way to syntax errors needs a whole program. */
interface ParsedFile extends TS.SourceFile {
  readonly parseDiagnostics: readonly TS.DiagnosticWithLocation[];
}

/** Parses trimmed text as one expression without effects. */
export function parseExpression(source: Excerpt): ClauseExpression {
  const { text } = source;
  if (text.length > MAX_EXPRESSION_LENGTH) {
    refuse(source, messages.expressionTooComplex, `${MAX_EXPRESSION_LENGTH} characters`);
  }
  if ((text.match(/<<?(?![<=])|=>|\basync\b/g)?.length ?? 0) > MAX_AMBIGUITIES) {
    refuse(source, messages.expressionTooComplex, `${MAX_AMBIGUITIES} of '<', '=>' and 'async' together`);
  }
  if (split(source, ',').length > 1) refuse(source, messages.expected, 'one expression, not a list');

  // The parentheses make `{}` an object, and shift every position by one.
  const file = ts.createSourceFile('clause.ts', `(${text})`, ts.ScriptTarget.Latest, true) as ParsedFile;
  const excerptOf = (part: TS.Node): Excerpt => source.slice(part.getStart(file) - 1, part.end - 1);
  const [fault] = file.parseDiagnostics;
  if (fault) {
    const token = source.slice(Math.max(0, fault.start - 1), fault.start - 1 + fault.length);
    // A missing parenthesis is the one added above, of which the user knows nothing.
    const reason = ts.flattenDiagnosticMessageText(fault.messageText, ' ').replace("')' expected", 'Operator expected');
    refuse(token.text ? token : source, messages.badExpression, reason);
  }
  const [statement] = file.statements;
  const wrapper =
    file.statements.length === 1 && ts.isExpressionStatement(statement) ? statement.expression : undefined;
  if (!wrapper || !ts.isParenthesizedExpression(wrapper)) refuse(source, messages.expected, 'one expression');

  const refuseEffects = (node: TS.Node): void => {
    const effect = effectOf(node);
    if (effect) refuse(excerptOf(node), messages.effectInExpression, effect);
    ts.forEachChild(node, refuseEffects);
  };
  refuseEffects(wrapper.expression);
  return { ...source.piece, node: wrapper.expression, spanOf: (part) => excerptOf(part).span };
}

function effectOf(node: TS.Node): string | undefined {
  const { FirstAssignment, LastAssignment, PlusPlusToken, MinusMinusToken } = ts.SyntaxKind;
  if (ts.isAwaitExpression(node)) return "'await'";
  if (ts.isYieldExpression(node)) return "'yield'";
  if (ts.isDeleteExpression(node)) return "'delete'";
  // Outside an async function or a generator, `await (x)` parses as a call.
  if (ts.isIdentifier(node) && (node.text === 'await' || node.text === 'yield')) {
    return 'name' in node.parent && node.parent.name === node ? undefined : `'${node.text}'`;
  }
  const assigns = ts.isBinaryExpression(node)
    ? node.operatorToken.kind >= FirstAssignment && node.operatorToken.kind <= LastAssignment
    : (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
      (node.operator === PlusPlusToken || node.operator === MinusMinusToken);
  return assigns ? 'an assignment' : undefined;
}

/** The value of a number literal, NaN for a literal of another type, and undefined for anything else. */
export function literalValue(node: TS.Expression): number | undefined {
  const { MinusToken, PlusToken, TrueKeyword, FalseKeyword, NullKeyword } = ts.SyntaxKind;
  if (ts.isParenthesizedExpression(node)) return literalValue(node.expression);
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isPrefixUnaryExpression(node) && (node.operator === MinusToken || node.operator === PlusToken)) {
    const value = ts.isNumericLiteral(node.operand) ? Number(node.operand.text) : undefined;
    return value !== undefined && node.operator === MinusToken ? -value : value;
  }
  const isOtherLiteral =
    ts.isLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isObjectLiteralExpression(node) ||
    [TrueKeyword, FalseKeyword, NullKeyword].includes(node.kind);
  return isOtherLiteral ? NaN : undefined;
}

const LEAST = { 'an integer': -Infinity, 'an integer from 0 up': 0, 'a positive integer': 1 };

/** An expression that, if it is a literal, lies in `range`. `role` opens the message. */
export function parseInteger(source: Excerpt, role: string, range: keyof typeof LEAST): ClauseExpression {
  const expression = parseExpression(source);
  const value = literalValue(expression.node);
  if (value !== undefined && !(Number.isSafeInteger(value) && value >= LEAST[range])) {
    refuse(source, messages.badInteger, role, range, source.text);
  }
  return expression;
}

import { directiveMessages as messages } from '../diagnostics/directive-messages.js';
import { placeOf } from '../diagnostics/finding.js';
import { ts, type TS } from '../typescript.js';
import { Excerpt } from './excerpt.js';
import { MAX_NESTING } from './limits.js';
import { unquote, type Entry, type Literal } from './literal.js';
import { refuse } from './refusal.js';
import { unwrap } from './unwrap.js';

/** Reads the argument of a decorator. */
export function readDecoratorLiteral(expression: TS.Expression, depth = 0): Literal {
  const { TrueKeyword, FalseKeyword } = ts.SyntaxKind;
  const node = unwrap(expression);
  const place = placeOf(node);
  if (depth > MAX_NESTING) refuse(place, messages.nestedTooDeeply, MAX_NESTING);
  if (ts.isObjectLiteralExpression(node)) {
    return { kind: 'object', place, entries: node.properties.map((property) => readEntry(property, depth + 1)) };
  }
  if (ts.isArrayLiteralExpression(node)) {
    return { kind: 'array', place, items: node.elements.map((element) => readDecoratorLiteral(element, depth + 1)) };
  }
  if (node.kind === TrueKeyword || node.kind === FalseKeyword) return { kind: 'boolean', place, source: textOf(node) };
  const isText =
    ts.isStringLiteralLike(node) || ts.isNumericLiteral(ts.isPrefixUnaryExpression(node) ? node.operand : node);
  return isText ? { kind: 'text', place, source: textOf(node) } : refuse(place, messages.notLiteral);
}

function readEntry(property: TS.ObjectLiteralElementLike, depth: number): Entry {
  const place = placeOf(property);
  if (!ts.isPropertyAssignment(property)) refuse(place, messages.notLiteral);
  if (ts.isComputedPropertyName(property.name)) refuse(placeOf(property.name), messages.notLiteral);
  return { key: textOf(property.name), value: readDecoratorLiteral(property.initializer, depth), place };
}

function textOf(node: TS.Node): Excerpt {
  const { file, start, end } = placeOf(node);
  const source = Excerpt.verbatim(file, start, end);
  if (!ts.isStringLiteralLike(node)) return source;
  return node.isUnterminated ? refuse(source, messages.unclosed, 'string', source.text[0]) : unquote(source);
}

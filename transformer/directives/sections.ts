import { directiveMessages as messages } from '../diagnostics/directive-messages.js';
import { ts, type TS } from '../typescript.js';
import { skipUnit, split, splitList, splitModifier } from './brackets.js';
import type { Affinity, ClauseExpression, Dependence, Section, Subscript } from './directive.js';
import type { Excerpt } from './excerpt.js';
import { parseExpression, parseInteger } from './expression.js';
import { refuse } from './refusal.js';
import { AFFINITY_TARGETS, DEPEND_MODES } from './table.js';
import { parseKeyword } from './words.js';

/** The argument of `depend`. */
export function parseDependence(source: Excerpt): Dependence {
  const [mode, list] = splitModifier(source, 'a mode, a colon and sections, as in depend(in: A[0:n])');
  const spellings = Object.keys(DEPEND_MODES) as (keyof typeof DEPEND_MODES)[];
  return {
    mode: DEPEND_MODES[parseKeyword(mode, spellings, 'a mode of dependence')],
    sections: splitList(list, 'a section').map(parseSection),
  };
}

/** The argument of a clause of `@memoryRegion`. */
export function parseStorageList(source: Excerpt): Section[] {
  return splitList(source, 'a section').map(parseStorage);
}

export function parseAffinity(source: Excerpt): Affinity {
  const [modifier, rest] = splitModifier(source, 'thread, node or data, a colon and a value, as in affinity(node: 1)');
  const target = parseKeyword(modifier, AFFINITY_TARGETS, 'a kind of affinity');
  const [value, flag, surplus] = splitList(rest, 'a value');
  if (flag) parseKeyword(flag, ['strict'], "an option of 'affinity'");
  if (surplus) refuse(surplus, messages.expected, "nothing after 'strict'");
  const strict = flag !== undefined;
  return target === 'data'
    ? { target, strict, section: parseStorage(value) }
    : { target, strict, value: parseInteger(value, `The ${target}`, 'an integer') };
}

function parseStorage(source: Excerpt): Section {
  const section = parseSection(source);
  return section.kind === 'tag' ? refuse(source, messages.tagOutsideDepend) : section;
}

export function parseSection(source: Excerpt): Section {
  const malformed = (): never => refuse(source, messages.badSection, source.text);
  const { head, groups } = cutTrailingGroups(source);
  const isFortran = groups.some((group) => group.text.startsWith('('));
  if (!head.text || (isFortran && groups.length > 1)) malformed();

  const contents = groups.map((group) => group.slice(1, group.text.length - 1).trim());
  const dimensions = isFortran ? split(contents[0], ',') : contents;
  const bounds = dimensions.map((dimension) => split(dimension, ':'));
  if (bounds.some((parts) => parts.length > 3 || (parts.length !== 2 && !parts.at(-1)!.text))) malformed();
  if (isFortran && head.text === 'tag' && bounds.flat().length === 1) {
    return { kind: 'tag', ...source.span, value: parseInteger(contents[0], 'A tag', 'an integer') };
  }

  const base = parseExpression(head);
  if (!isPath(base.node)) malformed();
  const subscripts = dimensions.map((dimension, i) => parseSubscript(dimension, bounds[i], isFortran));
  return { kind: 'storage', ...source.span, base, subscripts };
}

/** Cuts `blocks[i].data[0:n][j]` into `blocks[i].data` and the two groups after it. */
function cutTrailingGroups(source: Excerpt): { head: Excerpt; groups: Excerpt[] } {
  let headEnd = 0;
  let groups: Excerpt[] = [];
  for (let at = 0; at < source.text.length;) {
    const end = skipUnit(source, at);
    if ('(['.includes(source.text[at])) groups.push(source.slice(at, end));
    else [headEnd, groups] = [end, []];
    at = source.skipSpace(end);
  }
  return { head: source.slice(0, headEnd), groups };
}

function isPath(node: TS.Expression): boolean {
  if (ts.isIdentifier(node) || node.kind === ts.SyntaxKind.ThisKeyword) return true;
  const isStep =
    ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node) || ts.isNonNullExpression(node);
  return isStep && !ts.isOptionalChain(node) && isPath(node.expression);
}

function parseSubscript(source: Excerpt, bounds: readonly Excerpt[], isFortran: boolean): Subscript {
  const bound = (i: number, role: string, range: Parameters<typeof parseInteger>[2]): ClauseExpression | undefined =>
    bounds[i]?.text ? parseInteger(bounds[i], role, range) : undefined;
  if (bounds.length === 1) {
    return { kind: 'index', ...source.span, index: parseInteger(source, 'An index', 'an integer from 0 up') };
  }
  const from = bound(0, 'The start of a section', 'an integer from 0 up');
  const extent = isFortran
    ? bound(1, 'The last index of a section', 'an integer')
    : bound(1, 'The length of a section', 'an integer from 0 up');
  const stride = bound(2, 'The stride of a section', 'a positive integer');
  return isFortran
    ? { kind: 'triplet', ...source.span, first: from, last: extent, stride }
    : { kind: 'range', ...source.span, from, length: extent, stride };
}

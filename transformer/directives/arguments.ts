import { directiveMessages as messages } from '../diagnostics/directive-messages.js';
import { splitList } from './brackets.js';
import type { ClauseExpression, ScheduleKind } from './directive.js';
import type { Excerpt } from './excerpt.js';
import { literalValue, parseExpression, parseInteger } from './expression.js';
import { parseReduction } from './reduction.js';
import { refuse } from './refusal.js';
import { parseAffinity, parseDependence, parseStorageList } from './sections.js';
import { DEFAULT_SHARINGS, SCHEDULE_KINDS, SCHEDULE_MODIFIERS } from './table.js';
import type { ArgumentKind, ClauseName, DirectiveName } from './table.js';
import { parseKeyword, parseVariables, skipModifier } from './words.js';

/** Gets trimmed text that is not empty, and gives the fields that the argument adds to its clause. */
type ArgumentParser = (source: Excerpt, clause: ClauseName, directive: DirectiveName) => object;

export const ARGUMENT_PARSERS: Readonly<Record<Exclude<ArgumentKind, 'none'>, ArgumentParser>> = {
  condition: (source, clause, directive) => {
    const construct = directive === 'parallelFor' ? 'parallel' : directive;
    return { value: parseExpression(clause === 'if' ? skipModifier(source, [construct], clause) : source) };
  },
  expression: (source) => ({ value: parseExpression(source) }),
  count: (source, clause) => ({ value: parseInteger(source, `'${clause}'`, 'a positive integer') }),
  depth: (source, clause) => ({
    depth:
      literalValue(parseInteger(source, `'${clause}'`, 'a positive integer').node) ??
      refuse(source, messages.badInteger, `'${clause}'`, 'a positive integer literal', source.text),
  }),
  variables: (source, clause) => ({
    variables: parseVariables(
      clause === 'lastprivate' ? skipModifier(source, ['conditional'], clause) : source,
      clause,
    ),
  }),
  sharing: (source) => ({ sharing: parseKeyword(source, DEFAULT_SHARINGS, "an argument of 'default'") }),
  schedule: parseSchedule,
  reduction: parseReduction,
  depend: parseDependence,
  sections: (source) => ({ sections: parseStorageList(source) }),
  affinity: parseAffinity,
};

function parseSchedule(source: Excerpt): { kind: ScheduleKind; chunk?: ClauseExpression } {
  const usage = 'a kind and at most one chunk size, as in schedule(dynamic, 64)';
  if (/^(?:static|dynamic|guided)[\s:]+[^\s,]/.test(source.text)) refuse(source, messages.expected, usage);
  const [name, chunk, surplus] = splitList(skipModifier(source, SCHEDULE_MODIFIERS, 'schedule'), 'a value');
  const kind = parseKeyword(name, SCHEDULE_KINDS, 'a schedule');
  if (surplus) refuse(surplus, messages.expected, usage);
  if (!chunk) return { kind };
  if (kind === 'auto' || kind === 'runtime') refuse(chunk, messages.needlessChunk, kind);
  return { kind, chunk: parseInteger(chunk, 'The chunk size', 'a positive integer') };
}

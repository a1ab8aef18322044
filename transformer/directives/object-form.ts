import { directiveMessages as messages } from '../diagnostics/directive-messages.js';
import type { Finding, Place } from '../diagnostics/finding.js';
import { clauseNamed, type WrittenClause } from './clauses.js';
import { Excerpt } from './excerpt.js';
import type { Entry, Literal } from './literal.js';
import { attempt, refuse } from './refusal.js';
import { CLAUSES, isClauseName, type DirectiveName } from './table.js';

/** Turns each entry into the text that its OpenMP spelling would have, so that one parser serves both. */
export function readObjectForm(directive: DirectiveName, literal: Literal, findings: Finding[]): WrittenClause[] {
  if (literal.kind !== 'object')
    refuse(literal.place, messages.expected, "an object of clauses, as in {schedule: 'static'}");
  return literal.entries.flatMap((entry) => attempt(findings, () => readEntry(directive, entry)) ?? []);
}

function readEntry(directive: DirectiveName, { key, value, place }: Entry): WrittenClause[] {
  const snakeCase = key.text.replace(/(?<=[a-z])[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  const name = clauseNamed(isClauseName(snakeCase) ? snakeCase : key.text, key, directive);
  const kind = CLAUSES[name].argument;
  const clause = ({ file, start, end }: Place, argument?: Excerpt): WrittenClause => ({
    file,
    start,
    end,
    name,
    namePlace: key,
    argument,
  });

  if (value.kind === 'boolean' && kind !== 'condition') return value.source.text === 'true' ? [clause(place)] : [];
  // Each item of `['+: a', 'max: b']` has a modifier of its own, so it is a clause of its own.
  const isSeveral = value.kind === 'array' && value.items.length > 0 && (kind === 'reduction' || kind === 'depend');
  return (isSeveral ? value.items : [value]).flatMap((item) =>
    item.kind === 'object' && item.entries.length > 0
      ? item.entries.map((entry) => clause(entry.place, Excerpt.join([entry.key, listOf(entry.value)], ':')))
      : [clause(isSeveral ? item.place : place, listOf(item))],
  );
}

function listOf(literal: Literal): Excerpt {
  const items = literal.kind === 'array' && literal.items.length > 0 ? literal.items : [literal];
  const texts = items.map((item) =>
    'source' in item ? item.source : refuse(item.place, messages.expected, 'text, a number, or an array of these'),
  );
  return Excerpt.join(texts, ',');
}

import { directiveMessages as messages } from '../diagnostics/directive-messages.js';
import { finding, withNote, type Finding, type Place } from '../diagnostics/finding.js';
import type { TS } from '../typescript.js';
import { candidatesIn } from './candidates.js';
import { parseClauses } from './clauses.js';
import { readComment } from './comments.js';
import { readDecorator } from './decorators.js';
import type { Directive, FileDirectives } from './directive.js';
import { locate } from './locate.js';
import { loopOf } from './placement.js';
import { attempt } from './refusal.js';
import { DIRECTIVES } from './table.js';
import type { WrittenDirective } from './written.js';

export { isDirectiveDecorator } from './decorators.js';

const NONE: FileDirectives = { directives: [], findings: [] };

/** The directives of a file, and what is wrong with them. `checker` is called only if the file has a decorator. */
export function directivesOf(file: TS.SourceFile, checker: () => TS.TypeChecker): FileDirectives {
  const offsets = file.isDeclarationFile ? [] : candidatesIn(file.text);
  if (offsets.length === 0) return NONE;

  const { comments, decorators } = locate(file, offsets);
  const findings: Finding[] = [];
  const readings = comments.map((comment) => ({ host: comment.host, ...readComment(comment) }));
  const written = [
    ...readings.flatMap((reading) => reading.directives),
    ...decorators.flatMap((decorator) => attempt(findings, () => readDecorator(decorator, checker())) ?? []),
  ].sort((a, b) => a.place.start - b.place.start);

  const claims = new Map<TS.Node, Place>();
  const directives = written.flatMap((directive) => check(directive, claims, findings) ?? []);

  // Ported code often keeps the `#pragma` above the directive that took its place.
  const directed = new Set(written.map(({ host }) => host));
  const isSuperseded = (found: Finding, host?: TS.Node): boolean =>
    file.text[found.start] === '#' && directed.has(host);
  for (const { host, nearMisses } of readings) {
    for (const found of nearMisses) if (!isSuperseded(found, host)) findings.push(found);
  }
  return { directives, findings: findings.sort((a, b) => a.start - b.start) };
}

/** Undefined if the directive has an error. `claims` holds the directive of each loop so far. */
function check(written: WrittenDirective, claims: Map<TS.Node, Place>, findings: Finding[]): Directive | undefined {
  const { name, place, host, decorator } = written;
  const faultsBefore = findings.length;
  if (!DIRECTIVES[name].built) findings.push(finding(place, messages.directiveNotBuilt, name));
  const clauses = parseClauses(name, attempt(findings, () => written.readClauses(findings)) ?? [], findings);
  if (name !== 'parallelFor') return undefined;

  const loop = attempt(findings, () => loopOf(host, place));
  if (!loop) return undefined;
  const first = claims.get(loop);
  if (first) findings.push(withNote(finding(place, messages.twiceOnLoop), first, 'The first is here.'));
  else claims.set(loop, place);
  if (findings.length > faultsBefore) return undefined;
  return { name, start: place.start, end: place.end, clauses, loop, ...(decorator && { decorator }) };
}

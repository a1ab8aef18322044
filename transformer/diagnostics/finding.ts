import { ts, type TS } from '../typescript.js';
import type { Message } from './message.js';

/** Offsets into the text of a source file. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Place extends Span {
  readonly file: TS.SourceFile;
}

export interface Note extends Place {
  readonly text: string;
}

export interface Finding extends Note {
  readonly code: number;
  readonly severity: Message['severity'];
  /** Second locations, such as the line in a helper that does the harm. */
  readonly notes: readonly Note[];
}

export function placeOf(node: TS.Node): Place {
  const file = node.getSourceFile();
  return { file, start: node.getStart(file), end: node.end };
}

export function finding<Args extends unknown[]>(place: Place, message: Message<Args>, ...args: Args): Finding {
  const { file, start, end } = place;
  return { file, start, end, code: message.code, severity: message.severity, text: message.text(...args), notes: [] };
}

export function withNote(found: Finding, place: Place, text: string): Finding {
  return { ...found, notes: [...found.notes, { ...place, text }] };
}

export function toDiagnostic(found: Finding): TS.Diagnostic {
  const { Error, Warning, Message } = ts.DiagnosticCategory;
  const locate = ({ file, start, end, text }: Note): Omit<TS.DiagnosticRelatedInformation, 'category'> => ({
    file,
    start,
    length: end - start,
    messageText: text,
    code: found.code,
  });
  return {
    ...locate(found),
    category: found.severity === 'error' ? Error : Warning,
    source: 'tsomp',
    relatedInformation: found.notes.length ? found.notes.map((n) => ({ ...locate(n), category: Message })) : undefined,
  };
}

import type { Place } from '../diagnostics/finding.js';
import type { Excerpt } from './excerpt.js';

/** A value of the object form, from a comment or a decorator. A number is kept as its text. */
export type Literal = { readonly place: Place } & (
  | { readonly kind: 'text' | 'boolean'; readonly source: Excerpt }
  | { readonly kind: 'array'; readonly items: readonly Literal[] }
  | { readonly kind: 'object'; readonly entries: readonly Entry[] }
);

export interface Entry {
  readonly key: Excerpt;
  readonly value: Literal;
  /** From the key to the end of the value. */
  readonly place: Place;
}

const ESCAPE = /\\(?:u\{[\da-fA-F]+\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|\r\n|[^])|\r\n?/g;
const ESCAPED: Readonly<Record<string, string | undefined>> = {
  n: '\n',
  r: '\r',
  t: '\t',
  b: '\b',
  f: '\f',
  v: '\v',
  0: '\0',
};

function unescape(escape: string): string {
  if (escape.startsWith('\r')) return '\n';
  const rest = escape.slice(1);
  if (/^[\r\n\u2028\u2029]/.test(rest)) return '';
  if (rest.length === 1) return ESCAPED[rest] ?? rest;
  const code = parseInt(rest.replace(/[ux{}]/g, ''), 16);
  return code <= 0x10ffff ? String.fromCodePoint(code) : escape;
}

/** The value of a closed string literal. */
export function unquote(quoted: Excerpt): Excerpt {
  return quoted.slice(1, quoted.text.length - 1).replace(ESCAPE, unescape);
}

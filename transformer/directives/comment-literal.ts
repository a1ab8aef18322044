import { directiveMessages as messages } from '../diagnostics/directive-messages.js';
import { skipUnit } from './brackets.js';
import type { Excerpt } from './excerpt.js';
import { MAX_NESTING } from './limits.js';
import { unquote, type Entry, type Literal } from './literal.js';
import { refuse } from './refusal.js';
import { WORD } from './words.js';

const NUMBER = /[+-]?\.?\d[\w.]*(?:(?<=e)[+-]\d+)?/y;
const BOOLEAN = /(?:true|false)\b/y;
const QUOTE = /['"`]/y;
const TOKEN = /[^\s,:<>{}[\]]+|[^]/uy;

/** Reads trimmed text such as `{a: 'x', b: [1, 2]}`, where angle brackets may stand for braces. */
export function readCommentLiteral(source: Excerpt): Literal {
  const { text } = source;
  let at = 0;

  const nextToken = (): Excerpt => source.matchAt(TOKEN, at) ?? source.slice(text.length - 1);

  function take(pattern: RegExp): Excerpt | undefined {
    const match = source.matchAt(pattern, at);
    at += match?.text.length ?? 0;
    return match;
  }

  function accept(char: string): boolean {
    at = source.skipSpace(at);
    if (text[at] !== char) return false;
    at++;
    return true;
  }

  function readString(): Excerpt | undefined {
    if (!source.matchAt(QUOTE, at)) return undefined;
    const quoted = source.slice(at, (at = skipUnit(source, at)));
    if (/^`.*(?<!\\)\$\{/s.test(quoted.text)) refuse(quoted, messages.notLiteral);
    return unquote(quoted);
  }

  function readItems<Item>(closer: string, depth: number, readItem: (depth: number) => Item): Item[] {
    const opener = source.slice(at, ++at);
    if (depth === MAX_NESTING) refuse(opener, messages.nestedTooDeeply, MAX_NESTING);
    const items: Item[] = [];
    for (let isDue = true; !accept(closer); isDue = accept(',')) {
      if (at === text.length) refuse(opener, messages.unclosed, opener.text, closer);
      if (!isDue) refuse(nextToken(), messages.expected, `a comma or ${closer}`);
      items.push(readItem(depth + 1));
    }
    return items;
  }

  function readEntry(depth: number): Entry {
    const from = at;
    const key = readString() ?? take(WORD) ?? refuse(nextToken(), messages.expected, 'a name, or text in quotes');
    if (!accept(':')) refuse(source.slice(from, at).trim(), messages.expected, 'a colon and a value after this key');
    const value = readValue(depth);
    return { key, value, place: source.slice(from, at) };
  }

  function readValue(depth: number): Literal {
    const from = (at = source.skipSpace(at));
    if (text[at] === '{' || text[at] === '<') {
      const entries = readItems(text[at] === '{' ? '}' : '>', depth, readEntry);
      return { kind: 'object', entries, place: source.slice(from, at) };
    }
    if (text[at] === '[')
      return { kind: 'array', items: readItems(']', depth, readValue), place: source.slice(from, at) };
    const truth = take(BOOLEAN);
    if (truth) return { kind: 'boolean', source: truth, place: truth };
    const content = readString() ?? take(NUMBER);
    if (content) return { kind: 'text', source: content, place: source.slice(from, at) };
    if (source.matchAt(WORD, at)) refuse(nextToken(), messages.notLiteral);
    return refuse(nextToken(), messages.expected, 'a value: text in quotes, a number, true, an array or an object');
  }

  const literal = readValue(0);
  if (at < text.length)
    refuse(source.slice(at).trim(), messages.expected, 'one object of clauses, and nothing after it');
  return literal;
}

// Finds the ends of brackets and strings in clause text, and the punctuation outside them. Clause text is not
// TypeScript (`A[0:n]`, `+: sum`), so it is cut into expressions here before TypeScript's parser sees any.
import { directiveMessages as messages } from '../diagnostics/directive-messages.js';
import type { Excerpt } from './excerpt.js';
import { MAX_NESTING } from './limits.js';
import { refuse } from './refusal.js';

const CLOSER_OF: Readonly<Record<string, string | undefined>> = { '(': ')', '[': ']', '{': '}' };

/** A slash is a division unless it stands where an operand is due. */
const REGEX_LITERAL =
  /(?=\/)(?<=(?:^|[(,[{=:?&|<>~^%*]|(?<![\w$)\]])!)\s*)\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/[\\\n])+\//y;

/** The index after the string, regular expression or bracketed group at `at`, or else after that one character. */
export function skipUnit(source: Excerpt, at: number, depth = 0): number {
  const char = source.text[at];
  if (CLOSER_OF[char]) return skipGroup(source, at, depth + 1);
  if (`'"\``.includes(char)) return skipString(source, at, depth);
  if (')]}'.includes(char)) refuse(source.slice(at, at + 1), messages.unopened, char);
  return at + ((char === '/' && source.matchAt(REGEX_LITERAL, at)?.text.length) || 1);
}

function skipGroup(source: Excerpt, open: number, depth: number): number {
  const { text } = source;
  const opener = source.slice(open, open + 1);
  const closer = CLOSER_OF[opener.text]!;
  if (depth > MAX_NESTING) refuse(opener, messages.nestedTooDeeply, MAX_NESTING);
  for (let at = open + 1; at < text.length; at = skipUnit(source, at, depth)) {
    if (text[at] === closer) return at + 1;
    // In `in(A[0)`, the parenthesis is right and the square bracket is at fault.
    if (text[at] === ')') break;
  }
  return refuse(opener, messages.unclosed, opener.text, closer);
}

function skipString(source: Excerpt, open: number, depth: number): number {
  const { text } = source;
  const quote = text[open];
  for (let at = open + 1; at < text.length;) {
    if (text[at] === quote) return at + 1;
    if (quote === '`' && text.startsWith('${', at)) at = skipGroup(source, at + 1, depth + 1);
    else at += text[at] === '\\' ? 2 : 1;
  }
  return refuse(source.slice(open, open + 1), messages.unclosed, 'string', quote);
}

const NEVER_IN_TYPE = /[+*/%^!~?:;]|&&|\|\||=(?!>)/y;
const AFTER_TYPE_ARGUMENTS = /\s*(?:[(,[|&]|$)/y;

/** Like TypeScript, takes `<` for the start of type arguments if a `>` matches and no plain operand follows that. */
function skipTypeArguments(source: Excerpt, open: number): number | undefined {
  const { text } = source;
  let depth = 0;
  for (let at = open; at < text.length && !source.matchAt(NEVER_IN_TYPE, at); at = skipUnit(source, at)) {
    if (text[at] === '<' && ++depth > MAX_NESTING)
      refuse(source.slice(at, at + 1), messages.nestedTooDeeply, MAX_NESTING);
    if (text[at] === '>' && text[at - 1] !== '=' && --depth === 0) {
      return source.matchAt(AFTER_TYPE_ARGUMENTS, at + 1) ? at + 1 : undefined;
    }
  }
  return undefined;
}

const CONDITIONAL_MARK = /(?<!\?)\?(?!\?|\.(?!\d))/y;

/** The trimmed parts between the separators that lie outside brackets, strings, type arguments and `a ? b : c`. */
export function split(source: Excerpt, separator: ',' | ':' | '=', maxParts = Infinity): Excerpt[] {
  const { text } = source;
  const parts: Excerpt[] = [];
  let from = 0;
  let conditionals = 0;
  for (let at = 0; at < text.length && parts.length + 1 < maxParts;) {
    if (source.matchAt(CONDITIONAL_MARK, at)) conditionals++;
    else if (text[at] === ':' && conditionals > 0) conditionals--;
    else if (text[at] === separator) {
      parts.push(source.slice(from, at).trim());
      from = at + 1;
    }
    at = (text[at] === '<' && skipTypeArguments(source, at)) || skipUnit(source, at);
  }
  return [...parts, source.slice(from).trim()];
}

/** The items between commas. `what` names an item, for the message about an empty one. */
export function splitList(source: Excerpt, what: string): Excerpt[] {
  const items = split(source, ',');
  if (items.some((item) => !item.text)) refuse(source, messages.expected, `${what} on each side of a comma`);
  return items;
}

/** Cuts `modifier: rest`, where both are required. */
export function splitModifier(source: Excerpt, what: string): [modifier: Excerpt, rest: Excerpt] {
  const [modifier, rest] = split(source, ':', 2);
  if (!modifier.text || !rest?.text) refuse(source, messages.expected, what);
  return [modifier, rest];
}

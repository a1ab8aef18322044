import { skipUnit } from './brackets.js';
import { isCommonTag } from './candidates.js';
import { Excerpt, type Piece } from './excerpt.js';
import type { Comment } from './locate.js';
import { opensWithClauses, QUOTED_CODE } from './prose.js';
import { attempt } from './refusal.js';
import { isDirectiveName } from './table.js';

/** How a tag stands in the text around it. */
export type Standing =
  /** First in the comment, on a line after a finished sentence, or after another tag. */
  | 'alone'
  /** Where a wrapped line or a new sentence may have put a mere mention. */
  | 'after-prose'
  | 'mid-sentence'
  | 'in-example'
  /** Either part of an `@example`, or the tag that ends it. */
  | 'after-example';

export interface Tag {
  /** With its `@` or `#`. */
  readonly name: Excerpt;
  /** Up to the next tag. */
  readonly body: Excerpt;
  /** The name and the body. */
  readonly whole: Excerpt;
  readonly standing: Standing;
}

const TAG_OR_CODE = new RegExp(`${QUOTED_CODE.source}|(?<![^\\s)])(?:@ ?\\w+(?:-\\w+)*|# ?pragma\\b)`, 'g');

/** Tags whose text may well begin with the name of a directive. */
const REFERRING_TAGS = ['@see', '@link', '@todo', '@example', '@deprecated', '@remarks', '@note'];

/** The text without the comment's delimiters and the stars that open its lines. Every line ends in `\n`. */
function contentOf({ file, start, end, style }: Comment): Excerpt {
  const whole = file.text.slice(start, end);
  const from = start + /^\/(?:\/+|\*+!?)/.exec(whole)![0].length;
  let to = style !== 'line' && whole.endsWith('*/') ? end - 1 : end;
  while (style !== 'line' && to > from && file.text[to - 1] === '*') to--;
  const pieces: Piece[] = [];
  let at = from;
  const keepUntil = (stop: number): number => pieces.push({ text: file.text.slice(at, stop), start: at, end: stop });
  for (const { 0: prefix, index } of file.text.slice(from, to).matchAll(/(?:\r\n|[\r\n\u2028\u2029])[ \t]*\**/g)) {
    keepUntil(from + index);
    pieces.push({ text: '\n', start: from + index, end: from + index + 1 });
    at = from + index + prefix.length;
  }
  keepUntil(Math.max(at, to));
  return Excerpt.of(file, from, pieces);
}

/** The tags of a comment, except those in quoted code and in the parentheses of a clause. */
export function tagsOf(comment: Comment): Tag[] {
  const content = contentOf(comment);
  const matches = [...content.text.matchAll(TAG_OR_CODE)].filter(([match]) => !match.startsWith('`'));
  const startsLine = (at: number): boolean => content.matchAt(/(?<=(?:^|\n)[^\S\n]*)/y, at) !== undefined;
  const tags: Tag[] = [];
  let inExample = false;
  for (let i = 0; i < matches.length;) {
    const { 0: word, index } = matches[i++];
    const from = index + word.length;
    const indexOfNext = (): number => matches[i]?.index ?? content.text.length;
    if (isDirectiveName(word.slice(1))) {
      for (let at = from; at < indexOfNext();) {
        at = content.text[at] === '(' ? (attempt([], () => skipUnit(content, at)) ?? indexOfNext()) : at + 1;
        while (indexOfNext() < at && !startsLine(indexOfNext())) i++;
      }
    }
    const previous = tags.at(-1);
    const before = previous?.body.text ?? content.text.slice(0, index);
    const standing = inExample
      ? standingInExample(previous!, startsLine(index))
      : standingAfter(before, previous, startsLine(index));
    const whole = content.slice(index, indexOfNext());
    tags.push({ name: whole.slice(0, word.length), body: whole.slice(word.length), whole, standing });
    // A common tag ends an example. Any other may be a decorator in its code.
    const isMention: boolean = standing === 'mid-sentence' || standing === 'in-example';
    if (!isMention && isCommonTag(word.slice(1))) inExample = word === '@example';
  }
  return tags;
}

function standingInExample(previous: Tag, startsLine: boolean): Standing {
  const opensExample = previous.name.text === '@example' && !previous.body.text.trim();
  return startsLine && !opensExample ? 'after-example' : 'in-example';
}

function standingAfter(before: string, previous: Tag | undefined, startsLine: boolean): Standing {
  const prose = before.trimEnd();
  const endsSentence = /[.!?]/.test(prose.slice(-1));
  if (startsLine) {
    const afterBlankLine = before.indexOf('\n', prose.length) < before.lastIndexOf('\n');
    return !prose || endsSentence || afterBlankLine || prose.endsWith(')') ? 'alone' : 'after-prose';
  }
  if (endsSentence) return 'after-prose';
  if (!previous || previous.standing === 'mid-sentence') return 'mid-sentence';
  const word = previous.name.text.slice(1);
  const followsTag = isDirectiveName(word)
    ? opensWithClauses(word, before)
    : !prose && !REFERRING_TAGS.includes(previous.name.text);
  return followsTag ? 'alone' : 'mid-sentence';
}

import type { Excerpt } from './excerpt.js';
import { slipFor } from './spelling.js';
import { DIRECTIVE_NAMES, isDirectiveName, type DirectiveName } from './table.js';
import type { Tag } from './tags.js';

/** The directive that a tag names or nearly names. */
export interface Guess {
  readonly directive: DirectiveName;
  /** The words that stand for the name. */
  readonly name: Excerpt;
  readonly body: Excerpt;
  /** `pragma` is OpenMP's own spelling, which nobody writes by chance. */
  readonly spelling: 'right' | 'slip' | 'pragma';
}

const PRAGMA = /^(?:[#@] ?pragma[ \t]+omp|@omp)[ \t]+(parallel[ \t]+for\b|\w+)/;
const TWO_WORDS = /^@(parallel[ \t]+for|memory[ \t]+region|task[ \t]+(?:wait|group|loop|yield))\b/i;

export function guessDirective({ name, body, whole }: Tag): Guess | undefined {
  const pragma = PRAGMA.exec(whole.text);
  const words = pragma ?? TWO_WORDS.exec(whole.text);
  if (words) {
    const directive = slipFor(words[1], DIRECTIVE_NAMES);
    const end = words[0].length;
    return (
      directive && {
        directive,
        name: whole.slice(0, end),
        body: whole.slice(end),
        spelling: pragma ? 'pragma' : 'slip',
      }
    );
  }
  const word = name.text.slice(1);
  if (isDirectiveName(word)) return { directive: word, name, body, spelling: 'right' };
  const directive = slipFor(word, DIRECTIVE_NAMES);
  return directive && { directive, name, body, spelling: 'slip' };
}

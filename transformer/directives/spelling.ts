/** Case and word separators never make a different name. */
const fold = (word: string): string => word.toLowerCase().replace(/[\s_-]/g, '');

/** Insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (swapped) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

function nearest<Word extends string>(
  written: string,
  words: readonly Word[],
  lettersPerEdit: number,
): Word | undefined {
  const folded = fold(written);
  let best: Word | undefined;
  let least = Infinity;
  for (const word of words) {
    const target = fold(word);
    const allowed = Math.floor(target.length / lettersPerEdit);
    if (Math.abs(target.length - folded.length) > allowed) continue;
    const distance = editDistance(folded, target);
    if (distance <= allowed && distance < least) [best, least] = [word, distance];
  }
  return best;
}

/** The word that `written` is, or is a slip of the finger for. Strict enough to be tried on prose. */
export function slipFor<Word extends string>(written: string, words: readonly Word[]): Word | undefined {
  return nearest(written, words, 4);
}

/** The best guess at what was meant, where `written` is known to be wrong. */
export function suggestionFor<Word extends string>(written: string, words: readonly Word[]): Word | undefined {
  const stem = fold(written).slice(0, 4);
  const byStem = stem.length === 4 ? words.find((word) => fold(word).startsWith(stem)) : undefined;
  return slipFor(written, words) ?? byStem ?? nearest(written, words, 2);
}

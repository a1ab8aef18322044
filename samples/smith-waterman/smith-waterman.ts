// The table of scores has a row for each base of `a` and a column for each base of `b`. A cell needs only those above
// it and to its left, so just the edges of the finished part are kept, and the tiles of an anti-diagonal run together.
import { randomSource } from '../lib/random.js';

const MATCH = 2;
const MISMATCH = -1;
const GAP = -2;

/** Random bases, as the numbers 0 to 3. */
export function randomSequence(length: number, seed: number): Uint8Array {
  const random = randomSource(seed);
  return new Uint8Array(length).map(() => 4 * random());
}

/**
 * Scores the tile of `a` against `b`, and returns its best score. `lastRow` and `lastColumn` come in as the cells just
 * above and to the left of the tile, and leave as its own last ones. `corner` is the cell where those two meet.
 */
function scoreTile(a: Uint8Array, b: Uint8Array, lastRow: Int32Array, lastColumn: Int32Array, corner: number): number {
  let best = 0;
  for (let i = 0; i < a.length; i++) {
    const base = a[i];
    let diagonal = corner;
    let score = (corner = lastColumn[i]);
    for (let j = 0; j < b.length; j++) {
      const above = lastRow[j];
      score = Math.max(0, diagonal + (base === b[j] ? MATCH : MISMATCH), above + GAP, score + GAP);
      lastRow[j] = score;
      diagonal = above;
      if (score > best) best = score;
    }
    lastColumn[i] = score;
  }
  return best;
}

/** The score of the best local alignment of two sequences. */
export function alignmentScore(a: Uint8Array, b: Uint8Array, tile: number): number {
  const lastRow = new Int32Array(b.length);
  const lastColumn = new Int32Array(a.length);
  // For each band of rows, the cell above and to the left of its next tile.
  const corners = new Int32Array(Math.ceil(a.length / tile));
  let best = 0;

  for (let band = 0; band < corners.length; band++) {
    const top = band * tile;
    const bottom = Math.min(top + tile, a.length);
    for (let left = 0; left < b.length; left += tile) {
      const right = Math.min(left + tile, b.length);
      /** @task depend(inout: lastRow[left:right-left], lastColumn[top:bottom-top], corners[band]) reduction(max: best) */
      {
        const corner = corners[band];
        corners[band] = lastRow[right - 1];
        const above = lastRow.subarray(left, right);
        const beside = lastColumn.subarray(top, bottom);
        best = Math.max(best, scoreTile(a.subarray(top, bottom), b.subarray(left, right), above, beside, corner));
      }
    }
  }
  /** @taskwait */
  return best;
}

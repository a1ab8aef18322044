import MagicString from 'magic-string';
import { ts, type TS } from '../typescript.js';
import type { Code, Edits, Hole, Piece, Reference } from './code.js';

/** Edited text of a part of a file. */
export interface Excerpt {
  readonly text: string;
  /** Takes a line and column of `text` from 0, and gives those of the file from 1. */
  locate(line: number, column: number): readonly [line: number, column: number] | undefined;
}

/** Whether a later hole covers this one again. That one should keep its place in the source map. */
function repeatsLater(pieces: Code, piece: Hole): boolean {
  const covers = (other: Piece): boolean =>
    typeof other !== 'string' &&
    'hole' in other &&
    other.hole.pos <= piece.hole.pos &&
    piece.hole.end <= other.hole.end;
  return pieces.slice(pieces.indexOf(piece) + 1).some(covers);
}

/** Works from left to right, so that text added at one position stays in order. */
class Cutter {
  readonly magic: MagicString;
  readonly offset: number;

  constructor(
    range: TS.Node,
    private readonly edits: Edits,
  ) {
    this.offset = range.getStart();
    this.magic = new MagicString(range.getText());
  }

  /** Replaces the text of `node` by `replacement`. A hole for `node` itself gets its edits from `layer` on. */
  splice(replacement: Code, node: TS.Node, layer: number): void {
    let cursor = node.getStart();
    let pending = '';
    const flush = (until: number): void => {
      if (until > cursor) this.magic.update(cursor - this.offset, until - this.offset, pending);
      else this.magic.appendLeft(cursor - this.offset, pending);
      pending = '';
    };
    for (const piece of replacement) {
      if (typeof piece === 'string') pending += piece;
      else if ('reference' in piece) pending += piece.reference;
      else if (piece.hole.getStart() < cursor || repeatsLater(replacement, piece))
        pending += this.textOf(piece.hole, piece.hole === node ? layer : 0);
      else {
        flush(piece.hole.getStart());
        this.visit(piece.hole, piece.hole === node ? layer : 0);
        cursor = piece.hole.end;
      }
    }
    flush(node.end);
  }

  private textOf(node: TS.Node, layer: number): string {
    const cutter = new Cutter(node, this.edits);
    cutter.visit(node, layer);
    return cutter.magic.toString();
  }

  private visit(node: TS.Node, layer: number): void {
    if (!this.edits.touches(node)) return;
    const replacement = this.edits.replacementOf(node, layer);
    if (replacement) this.splice(replacement, node, layer + 1);
    else {
      const opening = this.edits.openingOf(node);
      const start = (node as TS.Block).statements?.pos;
      if (opening)
        this.magic.appendLeft(
          start - this.offset,
          ` ${opening
            .map((piece) => (typeof piece === 'string' ? piece : (piece as Reference).reference))
            .join('')
            .replaceAll('\n', ' ')}`,
        );
      ts.forEachChild(node, (child) => this.visit(child, 0));
    }
  }
}

/** One after the other, each from a new line. */
export function concatenate(first: Excerpt, second: Excerpt): Excerpt {
  const firstLines = first.text.split('\n').length;
  return {
    text: `${first.text}\n${second.text}`,
    locate: (line, column) =>
      line < firstLines ? first.locate(line, column) : second.locate(line - firstLines, column),
  };
}

/** Renders `content`, whose holes lie inside `range`. */
export function renderText(content: Code, range: TS.Node, edits: Edits): Excerpt {
  const cutter = new Cutter(range, edits);
  cutter.splice(content, range, 0);
  const { magic, offset } = cutter;
  const file = range.getSourceFile();
  const lineStarts = [0, ...[...magic.original.matchAll(/\n/g)].map(({ index }) => index + 1)];
  let mappings: number[][][] | undefined;
  return {
    text: magic.toString(),
    locate(line, column) {
      mappings ??= magic.generateDecodedMap({ hires: 'boundary' }).mappings;
      const segment = mappings[line]?.findLast(([generated]) => generated <= column) ?? mappings[line]?.[0];
      if (!segment) return undefined;
      const place = file.getLineAndCharacterOfPosition(offset + lineStarts[segment[2]] + segment[3]);
      return [place.line + 1, place.character + 1];
    },
  };
}

import type { Place, Span } from '../diagnostics/finding.js';
import type { TS } from '../typescript.js';

/** Text that stands for a span of the file: itself if the lengths agree, else as a whole, like an escape. */
export interface Piece extends Span {
  readonly text: string;
}

/** For each character, where it starts and ends in the file. */
interface Origins {
  readonly starts: readonly number[];
  readonly ends: readonly number[];
}

/** Text taken from a comment or a string, which knows where each of its characters stands in the user's file. */
export class Excerpt implements Place {
  private constructor(
    readonly file: TS.SourceFile,
    readonly text: string,
    private readonly origins: Origins,
    private readonly offset: number,
  ) {}

  /** `at` is where the excerpt stands if it is empty. */
  static of(file: TS.SourceFile, at: number, pieces: readonly Piece[]): Excerpt {
    const starts: number[] = [];
    const ends: number[] = [];
    for (const { text, start, end } of pieces) {
      const verbatim = text.length === end - start;
      for (let i = 0; i < text.length; i++) {
        starts.push(verbatim ? start + i : start);
        ends.push(verbatim ? start + i + 1 : end);
      }
    }
    starts.push(ends.at(-1) ?? at);
    return new Excerpt(file, pieces.map((piece) => piece.text).join(''), { starts, ends }, 0);
  }

  static verbatim(file: TS.SourceFile, start: number, end: number): Excerpt {
    return Excerpt.of(file, start, [{ text: file.text.slice(start, end), start, end }]);
  }

  /** The parts in source order, with a separator that stands for whatever lies between them. */
  static join(parts: readonly Excerpt[], separator: string): Excerpt {
    const pieces = parts.flatMap((part, i) => [
      ...(i > 0 ? [{ text: separator, start: parts[i - 1].end, end: part.start }] : []),
      ...Array.from({ length: part.text.length }, (_, at) => part.slice(at, at + 1).piece),
    ]);
    return Excerpt.of(parts[0].file, parts[0].start, pieces);
  }

  get start(): number {
    return this.origins.starts[this.offset];
  }

  get end(): number {
    return this.text ? this.origins.ends[this.offset + this.text.length - 1] : this.start;
  }

  get span(): Span {
    return { start: this.start, end: this.end };
  }

  get piece(): Piece {
    return { text: this.text, ...this.span };
  }

  slice(from: number, to: number = this.text.length): Excerpt {
    return new Excerpt(
      this.file,
      this.text.slice(from, to),
      this.origins,
      this.offset + Math.min(from, this.text.length),
    );
  }

  trim(): Excerpt {
    const from = this.text.length - this.text.trimStart().length;
    return this.slice(from, Math.max(from, this.text.trimEnd().length));
  }

  /** The index of the first character from `from` on that is no white space. */
  skipSpace(from: number): number {
    let at = from;
    while (at < this.text.length && /\s/.test(this.text[at])) at++;
    return at;
  }

  /** The match of a sticky pattern at an index. */
  matchAt(pattern: RegExp, at: number): Excerpt | undefined {
    pattern.lastIndex = at;
    return pattern.test(this.text) ? this.slice(at, pattern.lastIndex) : undefined;
  }

  /** Rewrites each match of a global pattern, and keeps track of where the result came from. */
  replace(pattern: RegExp, replacement: (match: string) => string): Excerpt {
    const pieces: Piece[] = [];
    let at = 0;
    const keepUntil = (end: number): void => {
      for (; at < end; at++) pieces.push(this.slice(at, at + 1).piece);
    };
    for (const { 0: match, index } of this.text.matchAll(pattern)) {
      keepUntil(index);
      at += match.length;
      pieces.push({ ...this.slice(index, at).span, text: replacement(match) });
    }
    keepUntil(this.text.length);
    return Excerpt.of(this.file, this.start, pieces);
  }
}

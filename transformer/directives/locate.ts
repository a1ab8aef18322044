import type { Place } from '../diagnostics/finding.js';
import { ts, type TS } from '../typescript.js';

/** Where a comment or a decorator stands in the tree. */
export interface Site {
  /** The outermost node that starts with the token after the comment. None before a `}`, for one. */
  readonly host?: TS.Node;
  /** The parent of `host`, or with no host, the innermost node around the comment. */
  readonly parent: TS.Node;
}

export interface Comment extends Place, Site {
  readonly style: 'jsdoc' | 'block' | 'line';
}

/** A child, if there is one more, and the text before it that belongs to no child. */
interface Step {
  readonly parent: TS.Node;
  readonly node?: TS.Node;
  readonly gapStart: number;
  readonly gapEnd: number;
}

export interface Located {
  readonly comments: readonly Comment[];
  readonly decorators: readonly TS.Decorator[];
}

/**
 * The comments that hold the offsets, and the decorators that do, in source order. Offsets in strings,
 * templates, regular expressions and JSX text yield nothing. Only nodes that hold an offset are entered.
 */
export function locate(file: TS.SourceFile, offsets: readonly number[]): Located {
  const comments: Comment[] = [];
  const decorators: TS.Decorator[] = [];
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, false);
  let next = 0;
  const isDueBefore = (end: number): boolean => next < offsets.length && offsets[next] < end;

  /** The range holds only trivia, punctuation and keywords, which a scanner can read without context. */
  function scanRange(from: number, to: number, parent: TS.Node, host?: TS.Node): void {
    if (!isDueBefore(to)) return;
    scanner.setText(file.text, from, to - from);
    while (isDueBefore(to) && scanner.scan() !== ts.SyntaxKind.EndOfFileToken) {
      const [start, end] = [scanner.getTokenStart(), scanner.getTokenEnd()];
      const style = isDueBefore(end) && styleOf(scanner.getToken(), file.text, start);
      if (style) comments.push({ file, start, end, style, host, parent });
      while (isDueBefore(end)) next++;
    }
  }

  // A stack of work in place of recursion: a long chain of `+` is a very deep tree.
  const stack: Step[] = [];
  function enter(parent: TS.Node, start: number): void {
    const steps: Step[] = [];
    let gapStart = start;
    ts.forEachChild(parent, (node) => {
      steps.push({ parent, node, gapStart, gapEnd: Math.max(gapStart, node.pos) });
      gapStart = Math.max(gapStart, node.end);
    });
    stack.push({ parent, gapStart, gapEnd: Math.max(gapStart, parent.end) });
    for (const step of steps.reverse()) stack.push(step);
  }

  enter(file, 0);
  for (let step = stack.pop(); step && next < offsets.length; step = stack.pop()) {
    const { parent, node, gapStart, gapEnd } = step;
    scanRange(gapStart, gapEnd, parent);
    if (!node || !isDueBefore(node.end)) continue;
    const start = ts.isJsxText(node) ? node.pos : node.getStart(file);
    scanRange(node.pos, start, parent, node.kind === ts.SyntaxKind.EndOfFileToken ? undefined : node);
    if (ts.isDecorator(node)) decorators.push(node);
    if (!ts.isToken(node)) enter(node, start);
    else while (isDueBefore(node.end)) next++;
  }
  return { comments, decorators };
}

function styleOf(token: TS.SyntaxKind, text: string, start: number): Comment['style'] | undefined {
  if (token === ts.SyntaxKind.SingleLineCommentTrivia) return 'line';
  if (token !== ts.SyntaxKind.MultiLineCommentTrivia) return undefined;
  return text.startsWith('/**', start) ? 'jsdoc' : 'block';
}

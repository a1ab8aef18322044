import { finding, placeOf } from '../diagnostics/finding.js';
import { loopMessages as messages } from '../diagnostics/loop-messages.js';
import type { LoopDirective } from '../directives/directive.js';
import { ts, type TS } from '../typescript.js';
import type { Context } from './context.js';
import { expressionsOf, isFinding, readHeader } from './header.js';
import type { Level } from './plan.js';
import { isDeclaredIn } from './scope.js';
import { contains, isReference, walk, writerOf } from './syntax.js';

type Loop = TS.ForStatement | TS.ForOfStatement;

/** The loops whose iterations the directive shares out, outermost first. Reports what forbids that. */
export function readNest(
  context: Context,
  directive: LoopDirective,
  directed: ReadonlySet<TS.Node>,
): Level[] | undefined {
  const file = directive.loop.getSourceFile();
  const collapse = directive.clauses.find((clause) => clause.name === 'collapse');
  const outer = readHeader(context, directive.loop);
  if (isFinding(outer)) return void context.report(outer);
  const levels = [outer];
  if (collapse) {
    const place = { file, start: collapse.start, end: collapse.end };
    const depth = depthOf(directive.loop);
    if (depth < collapse.depth) return void context.report(finding(place, messages.tooFewLoops, collapse.depth, depth));
    while (levels.length < collapse.depth) {
      const statements = statementsOf(levels.at(-1)!.loop.statement);
      const loop = statements.find(isLoop)!;
      const level = statements.length === 1 ? readHeader(context, loop) : undefined;
      if (level && isFinding(level)) return void context.report(level);
      const obstacle = !level
        ? 'other statements stand beside the next loop'
        : directed.has(loop)
          ? 'the next loop has a directive of its own'
          : dependenceOf(context, level, levels);
      if (obstacle) {
        context.report(finding(place, messages.collapsedLess, levels.length, obstacle));
        break;
      }
      levels.push(level!);
    }
  }
  checkControlFlow(context, levels);
  return levels;
}

function isLoop(node: TS.Node): node is Loop {
  return ts.isForStatement(node) || (ts.isForOfStatement(node) && !node.awaitModifier);
}

/** The statements of a body, with blocks that stand alone, and labels, taken away. */
function statementsOf(body: TS.Statement): TS.Statement[] {
  if (ts.isLabeledStatement(body) && !ts.isBlock(body.statement)) return statementsOf(body.statement);
  if (!ts.isBlock(body)) return [body];
  const statements = body.statements.filter((statement) => !ts.isEmptyStatement(statement));
  return statements.length === 1
    ? statementsOf(statements[0])
    : statements.map((one) => (ts.isLabeledStatement(one) ? statementsOf(one)[0] : one));
}

function depthOf(loop: Loop): number {
  return (
    1 +
    Math.max(
      0,
      ...statementsOf(loop.statement)
        .filter((one) => one && isLoop(one))
        .map((inner) => depthOf(inner as Loop)),
    )
  );
}

function dependenceOf({ scope }: Context, inner: Level, outer: readonly Level[]): string | undefined {
  let name: string | undefined;
  for (const expression of expressionsOf(inner)) {
    walk(expression, (node) => {
      const symbol = ts.isIdentifier(node) && isReference(node) ? scope.symbolAt(node) : undefined;
      const varies = (level: Level): boolean =>
        level.kind === 'counted' ? level.symbol === symbol : isDeclaredIn(symbol!, level.declarations);
      if (symbol && outer.some(varies)) name ??= symbol.name;
    });
  }
  return name && `the next loop's header depends on '${name}'`;
}

/** Finds the jumps, awaits and yields that would leave `body`. `loop` may be continued. */
export function forEachEscape(
  body: TS.Statement,
  loop: TS.Node | undefined,
  report: (node: TS.Node, keyword: string, suspends: boolean) => void,
): void {
  walk(body, (node) => {
    if (ts.isFunctionLike(node) || ts.isClassLike(node)) return false;
    if (ts.isReturnStatement(node)) report(node, 'return', false);
    else if (ts.isYieldExpression(node)) report(node, 'yield', true);
    else if (ts.isAwaitExpression(node)) report(node, 'await', true);
    else if (ts.isForOfStatement(node) && node.awaitModifier) report(node.awaitModifier, 'await', true);
    else if (ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.AwaitUsing) === ts.NodeFlags.AwaitUsing) {
      report(node, 'await', true);
    } else if (ts.isBreakOrContinueStatement(node)) {
      const target = targetOf(node);
      const stays = target && (contains(body, target) || (target === loop && ts.isContinueStatement(node)));
      if (!stays) report(node, ts.isBreakStatement(node) ? 'break' : 'continue', false);
    }
    return true;
  });
}

function checkControlFlow(context: Context, levels: readonly Level[]): void {
  const { loop } = levels.at(-1)!;
  forEachEscape(loop.statement, loop, (node, keyword, suspends) => {
    const place = { ...placeOf(node), end: node.getStart() + keyword.length };
    context.report(finding(place, suspends ? messages.suspends : messages.leavesLoop, keyword));
  });
  for (const level of levels) {
    if (level.kind !== 'counted') continue;
    for (const use of context.scope.usesOf(level.symbol, level.counter.text, loop.statement)) {
      if (writerOf(use)) context.report(finding(placeOf(use), messages.counterChanged, use.text));
    }
  }
}

function targetOf(jump: TS.BreakOrContinueStatement): TS.Node | undefined {
  const { label } = jump;
  let target = ts.findAncestor(jump, (node) =>
    label
      ? ts.isLabeledStatement(node) && node.label.text === label.text
      : ts.isIterationStatement(node, false) || (ts.isSwitchStatement(node) && ts.isBreakStatement(jump)),
  );
  while (target && ts.isLabeledStatement(target)) target = target.statement;
  return target;
}

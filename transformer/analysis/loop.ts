import { dataMessages } from '../diagnostics/data-messages.js';
import { finding, placeOf } from '../diagnostics/finding.js';
import type { TS } from '../typescript.js';
import { Captures } from './captures.js';
import type { Context } from './context.js';
import type { EffectAnalysis } from './effects.js';
import type { LoopPlan, LoopShape } from './plan.js';
import type { Reach } from './reach.js';
import { isDeclaredIn } from './scope.js';
import { serialCauseOf } from './serial.js';
import { lineOf } from './syntax.js';
import { WriteCheck } from './writes.js';

/** Checks what a loop does, and describes its body for other threads. `undefined` if that gave an error. */
export function planLoop(
  context: Context,
  shape: LoopShape,
  analysis: EffectAnalysis,
  reach: Reach,
): LoopPlan | undefined {
  const { body, levels, privates, reductions } = shape;
  const errorsBefore = context.errorCount;
  const effects = analysis.of(body);
  new WriteCheck(context, shape).run(analysis, effects);
  if (context.errorCount > errorsBefore) return undefined;
  const { operations, lengthy } = effects;
  const plan = { ...shape, lengthy, operations: Number.isFinite(operations) ? Math.max(1, operations) : undefined };

  const isOwn = (symbol: TS.Symbol): boolean =>
    levels.some((level) =>
      level.kind === 'counted' ? level.symbol === symbol : isDeclaredIn(symbol, level.declarations),
    );
  const code = [...levels.flatMap((level) => (level.kind === 'elements' ? [level.declarations] : [])), body];
  const survey = new Captures(context, body, isOwn);
  for (const root of code) survey.scan(root);
  const cause = serialCauseOf(context, shape, survey.list, effects);
  if (cause) {
    context.report(finding(placeOf(cause.node), dataMessages.runsSerially, cause.text));
    return { ...plan, serial: cause.text };
  }

  const captures = new Captures(context, body, isOwn);
  for (const { symbol, name, uses } of [...reductions, ...privates]) captures.add(symbol, name, [], uses[0]);
  for (const level of levels) if (level.kind === 'elements') reach.follow(level.items);
  const identities = reductions.flatMap(({ custom }) => custom?.identity ?? []);
  const part = reach.describePart(body, captures, code, identities);
  const name = `the loop at line ${lineOf(body, shape.directive.start)}`;
  return {
    ...plan,
    kernel: { node: body, name, captures: captures.list, parts: [part], constants: captures.constants },
  };
}

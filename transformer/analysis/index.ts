import type { Finding } from '../diagnostics/finding.js';
import type { FileDirectives } from '../directives/directive.js';
import { directivesOf } from '../directives/index.js';
import type { TS } from '../typescript.js';
import { Context } from './context.js';
import { EffectAnalysis } from './effects.js';
import { planLoop } from './loop.js';
import type { FilePlan, LoopPlan, Unit } from './plan.js';
import { Reach } from './reach.js';
import { readShape } from './shape.js';

export interface Analysis {
  readonly findings: ReadonlyMap<TS.SourceFile, readonly Finding[]>;
  /** Only the files that a directive reaches. */
  readonly plans: ReadonlyMap<TS.SourceFile, FilePlan>;
}

function groupByFile<T>(items: Iterable<T>, fileOf: (item: T) => TS.SourceFile): Map<TS.SourceFile, T[]> {
  const groups = new Map<TS.SourceFile, T[]>();
  for (const item of items) {
    const group = groups.get(fileOf(item));
    if (group) group.push(item);
    else groups.set(fileOf(item), [item]);
  }
  return groups;
}

/** A program without directives costs one search of each file's text, and no type checker. */
export function analyse(program: TS.Program): Analysis {
  const read: FileDirectives[] = program
    .getSourceFiles()
    .filter((file) => !file.isDeclarationFile && !program.isSourceFileFromExternalLibrary(file))
    .map((file) => directivesOf(file, () => program.getTypeChecker()));
  const directives = read.flatMap((file) => file.directives);
  const findings = read.flatMap((file) => file.findings);
  const plans = new Map<TS.SourceFile, FilePlan>();

  if (directives.length > 0) {
    const context = new Context(program);
    const directed = new Set(directives.map(({ loop }) => loop));
    for (const directive of directives) {
      const shape = readShape(context, directive, directed);
      if (shape) context.shapes.set(directive.loop, shape);
    }
    const effects = new EffectAnalysis(context);
    const reach = new Reach(context);
    const planned = [...context.shapes.values()].flatMap((shape) => planLoop(context, shape, effects, reach) ?? []);
    reach.settle();
    const loops = groupByFile<LoopPlan>(planned, ({ body }) => body.getSourceFile());
    const units = groupByFile<Unit>(reach.units.values(), ({ node }) => node.getSourceFile());
    for (const file of new Set([...loops.keys(), ...units.keys()])) {
      const own = (units.get(file) ?? []).sort((a, b) => a.node.pos - b.node.pos || b.node.end - a.node.end);
      plans.set(file, { loops: loops.get(file) ?? [], units: own, isCommonJs: context.scope.isCommonJs(file) });
    }
    findings.push(...context.findings);
  }
  findings.sort((a, b) => a.start - b.start);
  return { findings: groupByFile(findings, ({ file }) => file), plans };
}

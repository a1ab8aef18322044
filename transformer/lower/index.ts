import type { FilePlan } from '../analysis/plan.js';
import type { TS } from '../typescript.js';
import { FileLowering } from './file.js';
import { ModuleDraft } from './module.js';
import { transpile } from './transpile.js';

export type { FileLowering };

export function lower(
  plans: ReadonlyMap<TS.SourceFile, FilePlan>,
  program: TS.Program,
): Map<TS.SourceFile, FileLowering> {
  const options = program.getCompilerOptions();
  const modules = [...plans].map(([file, plan]) => new ModuleDraft(file, plan, program));
  const compiled = transpile(
    modules.flatMap(({ drafts }) => drafts.map(({ excerpt }) => excerpt)),
    options,
  );
  const lowerings = new Map<TS.SourceFile, FileLowering>();
  for (const module of modules) {
    lowerings.set(
      module.file,
      new FileLowering(module, module.toSpec(compiled.splice(0, module.drafts.length)), options),
    );
  }
  return lowerings;
}

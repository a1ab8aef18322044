import { attach } from '../../transformer/hosts/attach.js';
import { ts, type TS } from '../../transformer/typescript.js';
import { isTsompEntry, pluginsOf } from '../plugin-entry.js';

export function createProgram(settings: TS.CreateProgramOptions): TS.Program {
  const { options, host } = settings;
  // A project written for TypeScript 5 cannot silence these itself: its own compiler refuses the value.
  options.ignoreDeprecations = '6.0';
  if (host) host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  warnOfOtherTransformers(options);
  return attach(ts.createProgram(settings));
}

export const createBuilder: TS.CreateProgram<TS.EmitAndSemanticDiagnosticsBuilderProgram> = (...args) => {
  const [rootNames, options, host, old, configFileParsingDiagnostics, projectReferences] = args;
  // A watcher passes no files when it keeps the program.
  if (!rootNames || !options || !host) return ts.createEmitAndSemanticDiagnosticsBuilderProgram(...args);
  const oldProgram = (old as { getProgramOrUndefined(): TS.Program | undefined } | undefined)?.getProgramOrUndefined();
  const program = createProgram({
    rootNames,
    options,
    host,
    oldProgram,
    configFileParsingDiagnostics,
    projectReferences,
  });
  return ts.createEmitAndSemanticDiagnosticsBuilderProgram(program, host, old, configFileParsingDiagnostics);
};

function warnOfOtherTransformers(options: TS.CompilerOptions): void {
  if (options.noEmit) return;
  for (const entry of pluginsOf(options)) {
    if (entry.transform === undefined || isTsompEntry(entry)) continue;
    console.error(`tsomp: warning: this command does not run the transformer "${entry.transform}". Compile with tspc.`);
  }
}

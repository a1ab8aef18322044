import { toDiagnostic, type Finding } from '../diagnostics/finding.js';
import { projectOf } from '../project.js';
import { ts, type TS } from '../typescript.js';

/** The files that can hold a directive or a helper: `only` that one, or all of the program's. */
export function sourcesOf(program: TS.Program, only?: TS.SourceFile): TS.SourceFile[] {
  return (only ? [only] : program.getSourceFiles()).filter((file) => !file.isDeclarationFile);
}

export function diagnosticsOf(
  program: TS.Program,
  files: readonly TS.SourceFile[],
  severity: Finding['severity'],
): TS.Diagnostic[] {
  return files
    .flatMap((file) => projectOf(program).findingsOf(file))
    .filter((found) => found.severity === severity)
    .map(toDiagnostic);
}

/** The rule by which tsc chooses between its two formats. */
export function isPretty(options: TS.CompilerOptions, stream: NodeJS.WriteStream): boolean {
  if (typeof options.pretty === 'boolean') return options.pretty;
  return !process.env.NO_COLOR && Boolean(process.env.FORCE_COLOR || stream.isTTY);
}

export function formatDiagnostics(diagnostics: readonly TS.Diagnostic[], pretty: boolean): string {
  const host: TS.FormatDiagnosticsHost = {
    getCurrentDirectory: () => process.cwd(),
    getCanonicalFileName: (name) => (ts.sys.useCaseSensitiveFileNames ? name : name.toLowerCase()),
    getNewLine: () => ts.sys.newLine,
  };
  if (!pretty) return ts.formatDiagnostics(diagnostics, host);
  return diagnostics.map((one) => ts.formatDiagnosticsWithColorAndContext([one], host) + ts.sys.newLine).join('');
}

const warned = new WeakMap<TS.Program, Set<TS.SourceFile>>();

/** Prints each file's warnings once. They bypass the compiler, which fails a build on a diagnostic of any category. */
export function printWarnings(program: TS.Program, files: readonly TS.SourceFile[], stream: NodeJS.WriteStream): void {
  const done = warned.get(program) ?? new Set();
  warned.set(program, done);
  const fresh = files.filter((file) => !done.has(file));
  for (const file of fresh) done.add(file);
  const warnings = diagnosticsOf(program, fresh, 'warning');
  if (warnings.length) stream.write(formatDiagnostics(warnings, isPretty(program.getCompilerOptions(), stream)));
}

import { isPretty } from '../../transformer/hosts/findings.js';
import { ts, type TS } from '../../transformer/typescript.js';

/** Internal functions that make the output tsc's own. The package pins the minor version that has them. */
interface Internals {
  createDiagnosticReporter(system: TS.System, pretty: boolean): TS.DiagnosticReporter;
  createWatchStatusReporter(system: TS.System, pretty: boolean): TS.WatchStatusReporter;
  getErrorSummaryText(count: number, files: unknown, newLine: string, host: TS.System): string;
  emitFilesAndReportErrorsAndGetExitStatus(
    program: TS.Program | TS.BuilderProgram,
    report: TS.DiagnosticReporter,
    writeLine: (line: string) => void,
    summary: TS.ReportEmitErrorSummary,
  ): TS.ExitStatus;
}

export interface Reporters {
  readonly diagnostic: TS.DiagnosticReporter;
  readonly buildStatus: TS.DiagnosticReporter;
  readonly watchStatus: TS.WatchStatusReporter;
  readonly summary: TS.ReportEmitErrorSummary;
  /** Checks, emits and reports. */
  finish(program: TS.Program | TS.BuilderProgram): TS.ExitStatus;
}

export function reportersFor(options: TS.CompilerOptions): Reporters {
  const internals = ts as unknown as Internals;
  const { sys } = ts;
  const pretty = isPretty(options, process.stdout);
  const diagnostic = internals.createDiagnosticReporter(sys, pretty);
  const summary: TS.ReportEmitErrorSummary = (count, files) => {
    if (pretty) sys.write(internals.getErrorSummaryText(count, files, sys.newLine, sys));
  };
  const writeLine = (line: string): void => sys.write(line + sys.newLine);
  return {
    diagnostic,
    buildStatus: ts.createBuilderStatusReporter(sys, pretty),
    watchStatus: internals.createWatchStatusReporter(sys, pretty),
    summary,
    finish: (program) => internals.emitFilesAndReportErrorsAndGetExitStatus(program, diagnostic, writeLine, summary),
  };
}

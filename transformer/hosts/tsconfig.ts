import { ts, type TS } from '../typescript.js';

/** Never throws: a file that cannot be read gives no inputs and an error. */
export function readConfig(file: string, overrides?: TS.CompilerOptions): TS.ParsedCommandLine {
  const errors: TS.Diagnostic[] = [];
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (error: TS.Diagnostic) => errors.push(error) };
  return ts.getParsedCommandLineOfConfigFile(file, overrides, host) ?? { options: {}, fileNames: [], errors };
}

/** No inputs, an empty "files" list, and options that only another version of TypeScript knows. */
const HARMLESS_CODES = new Set([18002, 18003, 5023, 5025]);

/** The errors that leave the meaning of a config in doubt. */
export function seriousErrorsOf(config: TS.ParsedCommandLine): TS.Diagnostic[] {
  return ts.getConfigFileParsingDiagnostics(config).filter(({ code }) => !HARMLESS_CODES.has(code));
}

export function hasNodeTypes(folder: string): boolean {
  return ts.findConfigFile(folder, ts.sys.fileExists, 'node_modules/@types/node/package.json') !== undefined;
}

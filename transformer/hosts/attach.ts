import { createHash } from 'node:crypto';
import { version } from '../../package.json';
import { projectOf } from '../project.js';
import type { TS } from '../typescript.js';
import { isForBuilder, tagVersion } from './builder.js';
import { lowering, warningStream, withDiagnostics, type Emit } from './emit.js';
import { diagnosticsOf, printWarnings, sourcesOf } from './findings.js';

interface InternalProgram extends TS.Program {
  /** What builders call in place of `getSemanticDiagnostics`. */
  getBindAndCheckDiagnostics(file: TS.SourceFile, token?: TS.CancellationToken): readonly TS.Diagnostic[];
  emit: Emit;
}

const attached = new WeakSet<TS.Program>();

export function isAttached(program: TS.Program): boolean {
  return attached.has(program);
}

/** Makes a new program report tsomp's errors as its own and lower what it emits. Call it before a builder sees it. */
export function attach(program: TS.Program): TS.Program {
  if (attached.has(program)) return program;
  attached.add(program);

  const internal = program as InternalProgram;
  const { getSemanticDiagnostics, getBindAndCheckDiagnostics } = internal;
  const emit = lowering(program, internal.emit);
  const errorsOf = (file?: TS.SourceFile): TS.Diagnostic[] => diagnosticsOf(program, sourcesOf(program, file), 'error');
  const warn = (file?: TS.SourceFile): void => printWarnings(program, sourcesOf(program, file), warningStream(program));

  internal.getSemanticDiagnostics = (file, token) => {
    const diagnostics = [...getSemanticDiagnostics(file, token), ...errorsOf(file)];
    if (!file) warn();
    return diagnostics;
  };
  internal.getBindAndCheckDiagnostics = (file, token) => [
    ...getBindAndCheckDiagnostics(file, token),
    ...errorsOf(file),
  ];
  internal.emit = (target, write, token, only, ...rest) => {
    const result = emit(target, write, token, only, ...rest);
    if (only || result.emitSkipped) return result;
    warn(target);
    // Under noCheck a builder asks for no diagnostics.
    return program.getCompilerOptions().noCheck ? withDiagnostics(result, errorsOf(target)) : result;
  };

  if (isForBuilder(program)) {
    for (const file of sourcesOf(program)) tagVersion(file, tagOf(projectOf(program).fingerprintOf(file)));
    // A builder repeats the errors of unchanged files, but knows nothing of their warnings.
    warn();
  }
  return program;
}

/** Lowered code must match the runtime, so a new release of tsomp changes the tag as well. */
function tagOf(fingerprint: string): string {
  return fingerprint && createHash('sha256').update(`${version} ${fingerprint}`).digest('base64url');
}

// The plain entry. ts-patch calls it only when an emit starts, after the check and after a builder chose its files.
import { randomUUID } from 'node:crypto';
import { projectOf } from '../project.js';
import type { TS } from '../typescript.js';
import { isForBuilder, taggedVersion, tagVersion, versionOf } from './builder.js';
import { lowering, warningStream, withDiagnostics, type Emit } from './emit.js';
import { diagnosticsOf, printWarnings, sourcesOf } from './findings.js';

interface BuildInfo {
  fileInfos?: (string | { version: string })[];
  errors?: boolean;
}

export interface PatchedProgram extends TS.Program {
  /** What ts-patch calls once it has gathered the transformers. */
  originalEmit: Emit;
  /** Set by a builder: the contents of the .tsbuildinfo file. */
  getBuildInfo?: () => BuildInfo;
}

const JAVASCRIPT_ONLY = 0;

const attached = new WeakSet<TS.Program>();

export function attachLate(program: PatchedProgram): void {
  if (attached.has(program)) return;
  attached.add(program);
  const emit = lowering(program, program.originalEmit);
  const reporting = isForBuilder(program) ? emitForBuilder(program, emit) : emitOnce(program, emit);
  program.originalEmit = (target, write, token, only, transformers, forSignature, ...rest) =>
    (forSignature ? emit : reporting)(target, write, token, only, transformers, forSignature, ...rest);
}

/** Prints the warnings and returns the errors. */
function report(program: TS.Program, target?: TS.SourceFile): TS.Diagnostic[] {
  const files = sourcesOf(program, target);
  printWarnings(program, files, warningStream(program));
  return diagnosticsOf(program, files, 'error');
}

function unlessBlocked(program: TS.Program, errors: readonly TS.Diagnostic[], emit: Emit): Emit {
  const blocked = errors.length > 0 && program.getCompilerOptions().noEmitOnError;
  return blocked ? () => ({ emitSkipped: true, diagnostics: [] }) : emit;
}

function emitOnce(program: TS.Program, emit: Emit): Emit {
  return (target, ...rest) => {
    const errors = report(program, target);
    return withDiagnostics(unlessBlocked(program, errors, emit)(target, ...rest), errors);
  };
}

/**
 * It is too late to tell the builder which files to emit. So the first emit of a build also writes every file that
 * tsomp touches and reports every error, and those files count as changed in the next build, which undoes both.
 */
function emitForBuilder(program: PatchedProgram, emit: Emit): Emit {
  const expired = new Set<string>();
  const expire = (file: TS.SourceFile): void => {
    expired.add(versionOf(file));
    tagVersion(file, randomUUID());
  };
  let errors: TS.Diagnostic[] | undefined;

  const { getBuildInfo } = program;
  if (getBuildInfo) program.getBuildInfo = () => expireIn(getBuildInfo(), expired, Boolean(errors?.length));

  return (target, write, token, only, transformers, ...rest) => {
    const isFirst = errors === undefined;
    errors ??= report(program);
    const guarded = unlessBlocked(program, errors, emit);
    if (isFirst) {
      for (const file of sourcesOf(program).filter((source) => projectOf(program).fingerprintOf(source))) {
        if (target && file !== target) guarded(file, write, token, JAVASCRIPT_ONLY, transformers, false, true);
        expire(file);
      }
    }
    const result = guarded(target, write, token, only, transformers, ...rest);
    // The builder takes a skipped file for written, and would repeat these errors until the target changes.
    if (target && errors.length) expire(target);
    return isFirst ? withDiagnostics(result, errors) : result;
  };
}

function expireIn(info: BuildInfo, expired: ReadonlySet<string>, failed: boolean): BuildInfo {
  const saved = (version: string): string => (expired.has(version) ? taggedVersion(version, 'expired') : version);
  return {
    ...info,
    fileInfos: info.fileInfos?.map((one) =>
      typeof one === 'string' ? saved(one) : { ...one, version: saved(one.version) },
    ),
    errors: failed || info.errors,
  };
}

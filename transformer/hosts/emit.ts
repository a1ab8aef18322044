import { projectOf } from '../project.js';
import type { TS } from '../typescript.js';
import { isForLanguageService } from './builder.js';

/** `Program.emit` with its internal parameters. A truthy `only` means declarations alone; 0 means JavaScript alone. */
export type Emit = (
  target?: TS.SourceFile,
  write?: TS.WriteFileCallback,
  token?: TS.CancellationToken,
  only?: boolean | number,
  transformers?: TS.CustomTransformers,
  forSignature?: boolean,
  skipBuildInfo?: boolean,
) => TS.EmitResult;

/** Adds the lowering to an emit. It goes first, because it needs the nodes that the checker knows. */
export function lowering(program: TS.Program, emit: Emit): Emit {
  return (target, write, token, only, transformers, ...rest) => {
    if (only) return emit(target, write, token, only, transformers, ...rest);
    const first: TS.TransformerFactory<TS.SourceFile> = (context) => projectOf(program).transformer(context);
    const before = [first, ...(transformers?.before ?? [])];
    return emit(target, write, token, only, { ...transformers, before }, ...rest);
  };
}

export function withDiagnostics(result: TS.EmitResult, diagnostics: readonly TS.Diagnostic[]): TS.EmitResult {
  return { ...result, diagnostics: [...result.diagnostics, ...diagnostics] };
}

/** tsc reports on standard output, but a language server speaks its protocol there. */
export function warningStream(program: TS.Program): NodeJS.WriteStream {
  return isForLanguageService(program) ? process.stderr : process.stdout;
}

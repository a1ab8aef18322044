// The entry `tsomp/transformer`.
import { useTypeScript, type TS } from '../typescript.js';
import { attachLate, type PatchedProgram } from './attach-late.js';
import { attach, isAttached } from './attach.js';

interface Extras {
  readonly ts?: typeof TS;
}

const unchanged: TS.TransformerFactory<TS.SourceFile> = () => (file) => file;

/** ts-patch passes (program, host, config, extras) under `transformProgram`, and (program, config, extras) otherwise. */
export default function tsomp(
  program: TS.Program,
  _hostOrConfig?: unknown,
  configOrExtras?: Extras,
  programExtras?: Extras,
): TS.Program | TS.TransformerFactory<TS.SourceFile> {
  if (programExtras?.ts) {
    useTypeScript(programExtras.ts);
    return attach(program);
  }
  if (!configOrExtras?.ts || !('originalEmit' in program)) {
    throw new Error(
      'tsomp/transformer must be loaded by ts-patch, from a "plugins" entry without a "type". ' +
        'Run "npx tsomp init", then compile with "npx tspc" or "npx tsomp build".',
    );
  }
  useTypeScript(configOrExtras.ts);
  if (!isAttached(program)) attachLate(program as PatchedProgram);
  return unchanged;
}

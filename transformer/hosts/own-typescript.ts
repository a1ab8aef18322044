import { createRequire } from 'node:module';
import { useTypeScript, type TS } from '../typescript.js';

/** For hosts that bring no compiler. `import` would first scan all 9 MB of it for the names of its exports. */
export function useOwnTypeScript(): void {
  useTypeScript(createRequire(import.meta.url)('typescript') as typeof TS);
}

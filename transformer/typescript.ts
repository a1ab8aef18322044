import type * as TS from 'typescript';

export type { TS };

/** The host's compiler. Nodes and enum values differ between versions, so the core never imports its own. */
export let ts: typeof TS;

/** Every host calls this before anything else in the core. */
export function useTypeScript(instance: typeof TS): void {
  ts = instance;
}

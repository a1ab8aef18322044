import type { TS } from '../transformer/typescript.js';

export interface PluginEntry {
  readonly name?: string;
  readonly transform?: string;
  readonly transformProgram?: boolean;
}

/** `name` is for the editor, the rest for ts-patch. */
export const ENTRY = { name: 'tsomp/lsp', transform: 'tsomp/transformer', transformProgram: true } as const;

export function pluginsOf(options: TS.CompilerOptions): PluginEntry[] {
  return Array.isArray(options.plugins) ? (options.plugins.filter(Boolean) as PluginEntry[]) : [];
}

export function isTsompEntry(entry: PluginEntry): boolean {
  return entry.transform === ENTRY.transform;
}

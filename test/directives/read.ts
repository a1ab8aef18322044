import path from 'node:path';
import ts from 'typescript';
import { directiveMessages } from '../../transformer/diagnostics/directive-messages.js';
import type { Span } from '../../transformer/diagnostics/finding.js';
import type { FileDirectives } from '../../transformer/directives/directive.js';
import { directivesOf } from '../../transformer/directives/index.js';
import { useTypeScript } from '../../transformer/typescript.js';

useTypeScript(ts);

export const LOOP = 'for (let i = 0; i < n; i++) a[i] = i;';
export const DECORATORS = path.resolve(import.meta.dirname, '../../runtime/decorators.ts');

export interface Reading extends FileDirectives {
  readonly file: ts.SourceFile;
  /** Each finding as the name of its message and the text under it. */
  readonly faults: [message: string, underlined: string][];
}

const MESSAGE_NAMES = new Map(Object.entries(directiveMessages).map(([name, { code }]) => [code, name]));

function readingOf(file: ts.SourceFile, checker: () => ts.TypeChecker): Reading {
  const result = directivesOf(file, checker);
  const faults = result.findings.map((found): [string, string] => [
    MESSAGE_NAMES.get(found.code)!,
    textAt(file, found),
  ]);
  return { ...result, file, faults };
}

export const textAt = (file: ts.SourceFile, { start, end }: Span): string => file.text.slice(start, end);

/** Reads a source that has no decorators, and so must need no checker. */
export function read(text: string, fileName = 'main.ts'): Reading {
  const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
  return readingOf(ts.createSourceFile(fileName, text, options, true), () => {
    throw new Error('the checker was asked for');
  });
}

export const onLoop = (clauses: string): Reading => read(`/** @parallelFor ${clauses} */\n${LOOP}`);

const filesOnDisk = new Map<string, ts.SourceFile>();

/** A program of files in memory, in which `tsomp` is the real decorators.ts. */
export function programOf(files: Record<string, string>, extra: ts.CompilerOptions = {}): ts.Program {
  const options: ts.CompilerOptions = {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    lib: ['lib.es5.d.ts'],
    types: [],
    paths: { tsomp: [DECORATORS] },
    ...extra,
  };
  const host = ts.createCompilerHost(options);
  host.directoryExists = undefined;
  host.fileExists = (name) => name in files || ts.sys.fileExists(name);
  host.getSourceFile = (name, version) => {
    if (name in files) return ts.createSourceFile(name, files[name], version);
    if (!filesOnDisk.has(name)) filesOnDisk.set(name, ts.createSourceFile(name, ts.sys.readFile(name)!, version));
    return filesOnDisk.get(name);
  };
  return ts.createProgram(Object.keys(files), options, host);
}

export function readProgram(main: string, others: Record<string, string> = {}, options?: ts.CompilerOptions): Reading {
  const program = programOf({ '/app/main.ts': main, ...others }, { noLib: true, lib: undefined, ...options });
  return readingOf(program.getSourceFile('/app/main.ts')!, () => program.getTypeChecker());
}

export const onMethod = (decorator: string): Reading =>
  readProgram(
    `import { parallelFor, task, memoryRegion } from 'tsomp';\nclass A {\n  ${decorator}\n  run() { ${LOOP} }\n}`,
  );

/** A parsed value without its places, and with names and expressions as their text. */
export function plain(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(plain);
  if (typeof value !== 'object' || value === null) return value;
  if ('text' in value) return value.text;
  const fields = Object.entries(value).filter(
    ([key, field]) => key !== 'start' && key !== 'end' && field !== undefined,
  );
  return Object.fromEntries(fields.map(([key, field]) => [key, plain(field)]));
}

/** The clauses of the only directive, which must be free of faults. */
export function clausesOf({ directives, findings }: Reading): unknown {
  if (findings.length > 0 || directives.length !== 1) {
    throw new Error(`${directives.length} directives; ${findings.map((found) => found.text).join(' ')}`);
  }
  return plain(directives[0].clauses);
}

// Builders (--incremental, --watch, -b) check and emit a file again only if its version, or the declarations that it
// imports, changed. Lowering also depends on the bodies in other files, so hosts fold that into the version.
import type { TS } from '../typescript.js';

/** Internal fields. Only builders and language services give a file a version, and only the latter a snapshot. */
interface VersionedFile extends TS.SourceFile {
  version?: string;
  scriptSnapshot?: unknown;
}

const SEPARATOR = '+tsomp:';

const firstFile = (program: TS.Program): VersionedFile | undefined => program.getSourceFiles()[0];

export function isForLanguageService(program: TS.Program): boolean {
  return firstFile(program)?.scriptSnapshot !== undefined;
}

export function isForBuilder(program: TS.Program): boolean {
  return firstFile(program)?.version !== undefined && !isForLanguageService(program);
}

export function versionOf(file: VersionedFile): string {
  return file.version ?? '';
}

/** Replaces any earlier tag, since a watcher keeps unchanged files from one program to the next. */
export function taggedVersion(version: string, tag: string): string {
  const [ownText] = version.split(SEPARATOR);
  return tag ? ownText + SEPARATOR + tag : ownText;
}

export function tagVersion(file: VersionedFile, tag: string): void {
  file.version = taggedVersion(versionOf(file), tag);
}

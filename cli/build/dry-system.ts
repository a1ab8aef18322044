import path from 'node:path';
import { ts, type TS } from '../../transformer/typescript.js';

/** Keeps what the compiler writes in memory, where a project can still read the declarations of one it refers to. */
export function createDrySystem(): TS.System {
  const { sys } = ts;
  const files = new Map<string, { text: string; time: Date }>();
  const folders = new Set<string>();
  const written = (name: string): { text: string; time: Date } | undefined => files.get(realpath(name));
  return {
    ...sys,
    writeFile(name, text) {
      const file = realpath(name);
      files.set(file, { text, time: new Date() });
      for (let folder = path.dirname(file); !folders.has(folder); folder = path.dirname(folder)) folders.add(folder);
    },
    createDirectory() {},
    deleteFile() {},
    setModifiedTime() {},
    // Without build information every project is checked, so that every warning is shown.
    readFile: (name) => written(name)?.text ?? (name.endsWith('.tsbuildinfo') ? undefined : sys.readFile(name)),
    fileExists: (name) => written(name) !== undefined || sys.fileExists(name),
    directoryExists: (name) => folders.has(realpath(name)) || sys.directoryExists(name),
    getModifiedTime: (name) => written(name)?.time ?? sys.getModifiedTime?.(name),
    realpath,
  };
}

/** A workspace package is reached through a link, and its output folder may exist only in memory. */
function realpath(given: string): string {
  const { sys } = ts;
  const name = path.resolve(given);
  const parent = path.dirname(name);
  if (parent === name || sys.fileExists(name) || sys.directoryExists(name)) return sys.realpath?.(name) ?? name;
  return path.join(realpath(parent), path.basename(name));
}

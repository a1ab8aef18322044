import fs from 'node:fs';
import path from 'node:path';
import { UserError } from './user-error.js';

/** What `--project` means to tsc: a config file, or a folder that holds a tsconfig.json. */
export function configFileAt(project: string): string {
  const isFolder = fs.statSync(project, { throwIfNoEntry: false })?.isDirectory() ?? !project.endsWith('.json');
  return path.resolve(project, isFolder ? 'tsconfig.json' : '');
}

export function existingConfigFileAt(project: string): string {
  const file = configFileAt(project);
  if (!fs.existsSync(file)) {
    throw new UserError(`${shown(file)} does not exist. Give --project a tsconfig.json, or a folder that has one.`);
  }
  return file;
}

/** A path as messages show it. */
export function shown(file: string): string {
  return path.relative(process.cwd(), file) || '.';
}

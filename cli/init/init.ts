import fs from 'node:fs';
import path from 'node:path';
import { formatDiagnostics } from '../../transformer/hosts/findings.js';
import { useOwnTypeScript } from '../../transformer/hosts/own-typescript.js';
import { hasNodeTypes, readConfig, seriousErrorsOf } from '../../transformer/hosts/tsconfig.js';
import { ts } from '../../transformer/typescript.js';
import { configFileAt, shown } from '../config-file.js';
import { isTsompEntry, pluginsOf } from '../plugin-entry.js';
import { UserError } from '../user-error.js';
import { addEntry } from './add-entry.js';
import { nextStep } from './next-step.js';
import { openTextFile } from './text-file.js';

export function init(project: string): void {
  useOwnTypeScript();
  const file = configFileAt(project);
  try {
    if (fs.existsSync(file)) update(file, new Set());
    else create(file);
  } catch (error) {
    const { syscall, message } = error as NodeJS.ErrnoException;
    throw syscall ? new UserError(`Cannot write ${shown(file)}: ${message}`) : error;
  }
  console.log(nextStep(path.dirname(file)));
}

function create(file: string): void {
  const folder = path.dirname(file);
  if (!fs.existsSync(folder)) throw new UserError(`The folder ${shown(folder)} does not exist. Create it first.`);
  const hasSrc = fs.existsSync(path.join(folder, 'src'));
  const options = [
    '"target": "es2022"',
    '"module": "nodenext"',
    '"strict": true',
    '"skipLibCheck": true',
    '"sourceMap": true',
    ...(hasNodeTypes(folder) ? ['"types": ["node"]'] : []),
    `"rootDir": "${hasSrc ? 'src' : '.'}"`,
    '"outDir": "dist"',
  ];
  const text = `{\n  "compilerOptions": {\n    ${options.join(',\n    ')}\n  }${hasSrc ? ',\n  "include": ["src"]' : ''}\n}\n`;
  fs.writeFileSync(file, addEntry(ts.parseJsonText(file, text), []));
  console.log(`Created ${shown(file)}.`);
}

function update(file: string, seen: Set<string>): void {
  if (seen.has(file)) return;
  seen.add(file);
  const config = readConfig(file);
  const errors = seriousErrorsOf(config);
  if (errors.length) {
    throw new UserError(`${shown(file)} is unchanged. Mend this first:\n${formatDiagnostics(errors, false).trimEnd()}`);
  }

  // Options do not pass from a project to those that it refers to.
  const references = config.projectReferences ?? [];
  for (const reference of references) update(path.resolve(ts.resolveProjectReferencePath(reference)), seen);
  if (references.length && config.fileNames.length === 0) return;

  const plugins = pluginsOf(config.options);
  const entries = plugins.filter(isTsompEntry);
  if (entries.length === 0) {
    const source = openTextFile(file);
    source.save(addEntry(ts.parseJsonText(file, source.text), plugins));
    console.log(`Added tsomp to ${shown(file)}.`);
    return;
  }
  const advice = ' Add "transformProgram": true to its entry for faster rebuilds and errors in every mode.';
  console.log(`${shown(file)} already uses tsomp.${entries.some((entry) => entry.transformProgram) ? '' : advice}`);
}

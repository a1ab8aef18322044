import { ts, type TS } from '../../transformer/typescript.js';
import { ENTRY, type PluginEntry } from '../plugin-entry.js';
import { inline, JsonEditor, valueOf } from './json-editor.js';

const member = ([key, value]: [string, unknown]): string => `"${key}": ${inline(value)}`;

/**
 * Returns the text of a valid config with tsomp among its plugins.
 * `plugins` are those in force, its own or inherited; none of them is tsomp's transformer.
 */
export function addEntry(file: TS.JsonSourceFile, plugins: readonly PluginEntry[]): string {
  const root = file.statements.at(0)?.expression;
  if (!root || !ts.isObjectLiteralExpression(root)) {
    const separator = /[^\s]$/.test(file.text) ? '\n' : '';
    return addEntry(ts.parseJsonText(file.fileName, `${file.text}${separator}{}\n`), plugins);
  }
  const editor = new JsonEditor(file);
  // A list of plugins replaces an inherited one, so a new list repeats it.
  const list = inline([...plugins.filter((entry) => entry.name !== ENTRY.name), ENTRY]);
  const options = valueOf(root, 'compilerOptions');
  const own = options && ts.isObjectLiteralExpression(options) ? valueOf(options, 'plugins') : undefined;

  if (!options) editor.append(root, `"compilerOptions": {\n\t"plugins": ${list}\n}`);
  else if (!ts.isObjectLiteralExpression(options)) editor.replace(options, `{ "plugins": ${list} }`);
  else if (!own) editor.append(options, `"plugins": ${list}`);
  else if (!ts.isArrayLiteralExpression(own)) editor.replace(own, list);
  else {
    const forEditor = own.elements.filter(ts.isObjectLiteralExpression).find(isEditorEntry);
    const missing = Object.entries(ENTRY).filter(([key]) => forEditor && !valueOf(forEditor, key));
    if (forEditor) editor.append(forEditor, missing.map(member).join(', '));
    else editor.append(own, inline(ENTRY));
  }
  return editor.toString();
}

function isEditorEntry(entry: TS.ObjectLiteralExpression): boolean {
  const name = valueOf(entry, 'name');
  return name !== undefined && ts.isStringLiteral(name) && name.text === ENTRY.name && !valueOf(entry, 'transform');
}

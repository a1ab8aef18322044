import fs from 'node:fs';
import { expect, test } from 'vitest';
import { PARALLEL, SOURCES } from '../hosts/programs.js';
import { printed, Sandbox } from '../hosts/sandbox.js';

const KEYS = '"name": "tsomp/lsp", "transform": "tsomp/transformer", "transformProgram": true';
const ENTRY = `{ ${KEYS} }`;
const PLUGINS = `"plugins": [${ENTRY}]`;

/** The file after `init`, with what it adds between « and ». */
const LAYOUTS: Record<string, string> = {
  comments: `// top\n{\n  "compilerOptions": {\n    "strict": true«,» // why\n    /* "noEmit": true */«\n    ${PLUGINS}»\n  }\n}\n`,
  windows: `\uFEFF{\r\n\t"compilerOptions": {\r\n\t\t"strict": true,«\r\n\t\t${PLUGINS},»\r\n\t},\r\n}`,
  oneLine: `{ "compilerOptions": { "strict": true«, ${PLUGINS}» } }`,
  noOptions: `{\n    "include": ["src"]«,\n    "compilerOptions": {\n        ${PLUGINS}\n    }»\n}\n`,
  emptyOptions: `{\n  "compilerOptions": {«\n    ${PLUGINS}\n  »}\n}\n`,
  emptyFile: `«{\n  "compilerOptions": {\n    ${PLUGINS}\n  }\n}\n»`,
  otherPlugins: `{\n  "compilerOptions": {\n    "plugins": [\n      { "name": "a" }«,\n      ${ENTRY}»\n    ]\n  }\n}`,
  noPlugins: `{ "compilerOptions": { "plugins": [«${ENTRY}»] } }`,
  editorOnly: `{ "compilerOptions": { "plugins": [{ ${KEYS.replace(',', '«,')}» }] } }`,
  plainEntry: `{ "compilerOptions": { "plugins": [{ "transform": "tsomp/transformer" }] } }`,
  inherited: `{ "extends": "../base.json", "compilerOptions": { "strict": true«, "plugins": [{ "name": "a" }, ${ENTRY}]» } }`,
  inheritedTsomp: `{ "extends": "../plainEntry/tsconfig.json" }`,
};

const ENCODINGS: Record<string, (text: string) => Buffer> = {
  utf16le: (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  utf16be: (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  latin1: (text) => Buffer.from(text, 'latin1'),
};

test('it adds only the entry, in the layout and encoding of each referenced project, and only once', () => {
  const accented = `// café\n${LAYOUTS.oneLine}`;
  const configs = (edit: (marked: string) => string): [string, Buffer][] => [
    ...Object.entries(LAYOUTS).map(([name, text]): [string, Buffer] => [name, Buffer.from(edit(text))]),
    ...Object.entries(ENCODINGS).map(([name, encode]): [string, Buffer] => [name, encode(edit(accented))]),
  ];
  const before = configs((text) => text.replace(/«[^»]*»/g, ''));
  const box = new Sandbox({
    'base.json': { compilerOptions: { plugins: [{ name: 'a' }] } },
    'tsconfig.json': { files: [], references: before.map(([path]) => ({ path })) },
    ...Object.fromEntries(before.map(([name, bytes]) => [`${name}/tsconfig.json`, bytes])),
  });
  for (const message of ['Added tsomp to comments', 'comments/tsconfig.json already uses tsomp']) {
    expect(box.tsomp('init')).toEqual(printed(expect.stringContaining(message)));
    for (const [name, bytes] of configs((text) => text.replace(/[«»]/g, ''))) {
      expect(fs.readFileSync(box.path(`${name}/tsconfig.json`), 'latin1'), name).toBe(bytes.toString('latin1'));
    }
  }
  expect(box.read('tsconfig.json')).not.toContain('tsomp');
});

test('it creates a tsconfig.json with which tspc builds a parallel program', () => {
  const box = new Sandbox({ 'package.json': {}, ...SOURCES }).link().link('@types/node');
  expect(box.tsomp('init').stdout).toContain('Created tsconfig.json');
  expect(box.tspc()).toEqual(printed(''));
  expect(box.node('dist/main.js')).toEqual(printed(PARALLEL));
});

test.each([
  [undefined, /^Compile with "npx tsomp build"/m],
  ['^7.0.2', /TypeScript 7 loads no plugins.*"npx tsomp build"/],
  ['~5.9.2', /npm install -D ts-patch@3.*"npx tspc"/],
  ['5.4.5', /needs TypeScript 5\.9 or 6.*"npx tsomp build"/],
])('the next step fits typescript %s', (typescript, step) => {
  const box = new Sandbox({ 'package.json': { devDependencies: { typescript } } }).link();
  expect(box.tsomp('init').stdout).toMatch(step);
});

test.each([
  ['{ "compilerOptions": {\n  "strict": true\n  "noEmit": true } }', 'tsconfig.json(3,3)'],
  ['{ "compilerOptions": { "plugins": {} } }', "'plugins' requires a value of type Array"],
  ['{ "extends": "./missing.json" }', 'missing.json'],
  ['[]', 'must be an object'],
])('it leaves %j alone and says why', (text, message) => {
  const box = new Sandbox({ 'tsconfig.json': text });
  expect(box.tsomp('init')).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining(message) });
  expect(box.read('tsconfig.json')).toBe(text);
});

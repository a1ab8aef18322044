import { decode } from '@jridgewell/sourcemap-codec';
import type { UnitSpec } from '../../runtime/interface.js';
import { ts, type TS } from '../typescript.js';
import type { Excerpt } from './text.js';

export type Compiled = Pick<UnitSpec, 'code' | 'map' | 'prelude'>;

/** As TypeScript counts them. */
const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/g;

function definesFields(options: TS.CompilerOptions): boolean {
  // Internal, but the default target that this depends on differs between versions.
  return (
    ts as unknown as { getUseDefineForClassFields(options: TS.CompilerOptions): boolean }
  ).getUseDefineForClassFields(options);
}

function startsOfLines(text: string, breaks: RegExp): number[] {
  return [0, ...[...text.matchAll(breaks)].map((match) => match.index + match[0].length)];
}

/** Turns a project's units into JavaScript, all in one call, since each call takes milliseconds to set up. */
export function transpile(excerpts: readonly Excerpt[], options: TS.CompilerOptions): Compiled[] {
  if (excerpts.length === 0) return [];
  let prefix = '$ompUnit';
  while (excerpts.some(({ text }) => text.includes(prefix))) prefix += '$';
  // Each in a function of its own, where TypeScript puts the temporaries that it needs.
  const opening = `${prefix} = (() => `;
  let source = '';
  const offsets = excerpts.map(
    ({ text }) => (source += `${opening}${text}\n)();\n`).length - text.length - '\n)();\n'.length,
  );
  const { outputText, sourceMapText } = ts.transpileModule(source, {
    fileName: 'units.ts',
    compilerOptions: {
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.ESNext,
      useDefineForClassFields: definesFields(options),
      experimentalDecorators: options.experimentalDecorators,
      newLine: ts.NewLineKind.LineFeed,
      // Without one, ts-patch finds the project's tsconfig.json and runs its plugins, this one too, on the units.
      configFilePath: 'units.json',
      removeComments: true,
      sourceMap: true,
    },
  });
  const mappings = decode((JSON.parse(sourceMapText!) as { mappings: string }).mappings);
  const sourceLines = startsOfLines(source, LINE_BREAK);
  const output = outputText.slice(0, outputText.lastIndexOf('//# sourceMappingURL='));
  const outputLines = startsOfLines(output, LINE_BREAK);
  const firstLines = outputLines.flatMap((start, line) => (output.startsWith(opening.slice(0, -1), start) ? line : []));
  const helpers = output.slice(0, outputLines[firstLines[0]]).replace(/^"use strict";\n/, '');
  const helperNames = [...helpers.matchAll(/^var (\w+)/gm)].map((match) => match[1]);
  const margin = `${prefix} = `.length;

  return excerpts.map((excerpt, index) => {
    const [first, next = outputLines.length] = [firstLines[index], firstLines[index + 1]];
    const code = output.slice(outputLines[first] + margin, outputLines[next]).replace(/;\s*$/, '');
    const ownLines = startsOfLines(excerpt.text, /\n/g);
    const map: number[] = [];
    for (let line = first; line < next; line++) {
      for (const [column, , sourceLine, sourceColumn] of mappings[line] ?? []) {
        const at = sourceLines[sourceLine!] + sourceColumn! - offsets[index];
        const ownLine = ownLines.findLastIndex((start) => start <= at);
        const place = ownLine < 0 ? undefined : excerpt.locate(ownLine, at - ownLines[ownLine]);
        const isNews = place && (map.at(-4) !== line - first || map.at(-2) !== place[0]);
        if (isNews) map.push(line - first, line === first ? column - margin : column, ...place);
      }
    }
    return { code, map, ...(helperNames.some((name) => code.includes(name)) && { prelude: helpers }) };
  });
}

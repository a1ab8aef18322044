// prettier-ignore
const COMMON_TAGS = [
  'abstract', 'access', 'alias', 'alpha', 'arg', 'argument', 'async', 'augments', 'author', 'beta', 'callback',
  'category', 'class', 'const', 'constant', 'constructor', 'copyright', 'default', 'defaultValue', 'deprecated', 'desc',
  'description', 'enum', 'event', 'example', 'experimental', 'exports', 'extends', 'file', 'fileoverview', 'function',
  'generator', 'group', 'hidden', 'ignore', 'implements', 'import', 'inheritdoc', 'inheritDoc', 'interface', 'internal',
  'jsx', 'jsxImportSource', 'label', 'license', 'link', 'linkcode', 'linkplain', 'memberof', 'method', 'module', 'name',
  'namespace', 'note', 'overload', 'override', 'package', 'packageDocumentation', 'param', 'preserve', 'private',
  'privateRemarks', 'prop', 'property', 'protected', 'public', 'readonly', 'remarks', 'return', 'returns', 'satisfies',
  'sealed', 'see', 'since', 'static', 'summary', 'template', 'this', 'throws', 'todo', 'type', 'typedef', 'typeParam',
  'version', 'virtual', 'yields', 'ts-check', 'ts-expect-error', 'ts-ignore', 'ts-nocheck', '__PURE__',
];

export const isCommonTag = (word: string): boolean => COMMON_TAGS.includes(word);

/**
 * An `@` that may open a directive, a near miss or a decorator, which an alias can give any name. That leaves out
 * common tags, package scopes, mail addresses, and text in quotes.
 */
const CANDIDATE = new RegExp(
  `@(?<!['"\`]@)(?!(?:${COMMON_TAGS.join('|')})(?![\\w$.(])|[\\w-]+/|(?<=\\w@)(?:\\d|[\\w.-]+\\.[a-z]+(?![\\w(])))|# ?pragma\\s+omp\\b`,
  'g',
);

/** Where to look for directives. For most files, one search that finds nothing. */
export function candidatesIn(text: string): number[] {
  const offsets: number[] = [];
  for (let match = CANDIDATE.exec(text); match; match = CANDIDATE.exec(text)) offsets.push(match.index);
  return offsets;
}

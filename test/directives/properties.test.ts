import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clausesOf, LOOP, onLoop, onMethod, plain, read, readProgram, textAt, type Reading } from './read.js';

const seed = 20_240_229;

const variables = fc.array(fc.constantFrom('a', 'sum', 'größe', '$x', '数'), { minLength: 1, maxLength: 3 });
const expression = fc.constantFrom(
  '4',
  'n >> 2',
  'a < b ? 1 : 2',
  'f(a, [b, c])',
  "size('),>')",
  'new Set<A, B>().size',
  'xs.findIndex((x) => x > 1)',
);

/** For each clause, its argument: text, a list, or a list after a modifier. */
const argumentsByClause = fc.record(
  {
    schedule: fc.tuple(fc.constantFrom('static', 'dynamic', 'guided'), expression),
    collapse: fc.integer({ min: 1, max: 4 }),
    if: expression,
    num_threads: expression,
    private: variables,
    lastprivate: variables,
    default: fc.constantFrom('none', 'shared'),
    reduction: fc.oneof(
      fc.record({ modifier: fc.constantFrom('+', '*', 'min', '&&', '|', 'concat'), list: variables }),
      fc.record({
        modifier: fc.constant('lib.merge'),
        list: fc.tuple(expression.map((identity) => `x = ${identity}`)),
      }),
    ),
  },
  { requiredKeys: [] },
);
type Argument = string | number | string[] | { modifier: string; list: string[] };

function asClause(name: string, argument: Argument): string {
  const text = typeof argument === 'object' && 'list' in argument ? `${argument.modifier}: ${argument.list}` : argument;
  return `${name}(${text})`;
}

function asObject(entries: [string, Argument][], open: string, close: string): string {
  const valueOf = (argument: Argument): string =>
    typeof argument === 'object' && 'list' in argument
      ? `${open}'${argument.modifier}': ${JSON.stringify(argument.list)}${close}`
      : JSON.stringify(argument);
  return open + entries.map(([name, argument]) => `${name}: ${valueOf(argument)}`).join(', ') + close;
}

test('all spellings parse to the same clauses', () => {
  fc.assert(
    fc.property(argumentsByClause, fc.constantFrom(' ', ', ', '\n * '), (record, gap) => {
      const entries = Object.entries(record) as [string, Argument][];
      const expected = clausesOf(onLoop(entries.map((entry) => asClause(...entry)).join(gap)));
      expect(expected).toHaveLength(entries.length);
      expect(clausesOf(onLoop(`(${asObject(entries, '{', '}')})`))).toEqual(expected);
      expect(clausesOf(onLoop(`(${asObject(entries, '<', '>')})`))).toEqual(expected);
      expect(clausesOf(onMethod(`@parallelFor(${asObject(entries, '{', '}')})`))).toEqual(expected);
    }),
    { seed, numRuns: 150 },
  );
});

// prettier-ignore
const FRAGMENTS = [
  ...'()[]{}<>,:=\'"`\\/?.+- ', '\n * ', '=>', '${', 'a', '1', 'é', '😀', 'true', 'static', 'in:', '+:', 'tag', 'await',
  'if(', 'schedule(', 'reduction(', 'depend(in:', 'private(', 'affinity(', '({', '(<', 'if:', ' @task', ' @example', '@',
];
const noise = fc
  .array(fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...FRAGMENTS) }, fc.string({ maxLength: 3 })), {
    maxLength: 12,
  })
  .map((parts) => parts.join(''));
const frames = fc.constantFrom(
  ' #',
  ' if(#)',
  ' reduction(#)',
  ' reduction(f: x = #)',
  ' depend(in: A#)',
  '({#})',
  "(<if: '#'>)",
  "({reduction: {'#': ['a', '']}})",
);
const comment = fc
  .tuple(fc.constantFrom('parallelFor', 'task'), frames, noise)
  .map(([name, frame, text]) => `/** ${`@${name}${frame.replace('#', () => text)}`.replaceAll('*/', '* /')} */`);

function expectSpansWithin({ findings }: Reading, start: number, end: number): void {
  for (const found of findings.flatMap((found) => [found, ...found.notes])) {
    expect(start <= found.start && found.start <= found.end && found.end <= end, found.text).toBe(true);
  }
}

test('random text never crashes, and findings stay in the comment', () => {
  fc.assert(
    fc.property(comment, (text) =>
      expectSpansWithin(read(`f();${text}${LOOP}`), 4 + '/**'.length, 4 + text.length - '*/'.length),
    ),
    { seed, numRuns: 4000 },
  );
});

test('CRLF and a BOM change nothing', () => {
  const summaryOf = ({ directives, findings, file }: Reading): unknown => [
    directives.map(({ clauses }) => plain(clauses)),
    findings.map((found) => [found.text, textAt(file, found).replaceAll('\r', '')]),
  ];
  const wellFormed = argumentsByClause.map((record) => {
    const clauses = (Object.entries(record) as [string, Argument][]).map((entry) => asClause(...entry));
    return `/**\n * @parallelFor ${clauses.join(' ').replaceAll(', ', ',\n *\t')}\n */`;
  });
  fc.assert(
    fc.property(fc.oneof(comment, wellFormed), (text) => {
      const source = `${text}\n${LOOP}\n`;
      expect(summaryOf(read(`\ufeff${source.replaceAll('\n', '\r\n')}`))).toEqual(summaryOf(read(source)));
    }),
    { seed, numRuns: 600 },
  );
});

test('half-typed code never crashes', () => {
  const source = `import { parallelFor } from 'tsomp';
    class A { @parallelFor({ schedule: 'dynamic, 4', reduction: { '+': [\`a\`] }, collapse: -1 }) run() { ${LOOP} } }
    /** @parallelFor(<if: 'n > 1'>) shared(a) */ const f = () => { rows: ${LOOP} };
    /** @task */ function g(): void; function g() { switch (x) { case 1: /** @taskgroup @task */ g(); /** @taskwait */ } }`;
  for (let end = source.indexOf('class'); end <= source.length; end++) {
    expectSpansWithin(readProgram(source.slice(0, end)), 0, end);
    expectSpansWithin(readProgram(source.slice(0, end) + source.slice(end + 1)), 0, source.length);
  }
});

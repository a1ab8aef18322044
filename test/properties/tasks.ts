// Random task graphs, as the source of a function body that returns all that the graph computed.
import fc from 'fast-check';

export const HELPERS = `
const mix = (a: number, b: number) => (Math.imul(a, 31) + b + (a >>> 9)) | 0;
const filled = (length: number, seed: number) => Int32Array.from({ length }, (_, i) => mix(i, seed));
/** Returns its seed late, so that a missing order shows. */
function stall(seed: number, rounds: number): number {
  let noise = 1;
  for (let i = 0; i < rounds; i++) noise = mix(noise, i) | 1;
  return seed * (noise & 1);
}`;

/** A section as `depend` spells it, and the same storage cell by cell. */
interface Section {
  readonly text: string;
  readonly cells: readonly string[];
}

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index);
const between = (min: number, max: number) => fc.integer({ min, max });

/** Every array here has at least 16 elements. */
const runsOf = (...names: string[]): fc.Arbitrary<Section> =>
  fc
    .tuple(fc.constantFrom(...names), between(0, 6), between(1, 4), between(1, 3), fc.boolean())
    .map(([name, from, length, stride, isTriplet]) => {
      const cells = upTo(length).map((index) => `${name}[${from + index * stride}]`);
      const step = stride > 1 ? `:${stride}` : '';
      if (isTriplet) return { text: `${name}(${from}:${from + (length - 1) * stride}${step})`, cells };
      return { text: length === 1 ? cells[0] : `${name}[${from}:${length}${step}]`, cells };
    });

const rectangle = fc.tuple(between(0, 2), between(1, 2), between(0, 3), between(1, 3));
const tiles = rectangle.map(([row, rows, column, columns]) => ({
  text: `a[${row}:${rows}:6][${column}:${columns}]`,
  cells: upTo(rows).flatMap((r) => upTo(columns).map((c) => `a[${(row + r) * 6 + column + c}]`)),
}));
const patches = rectangle.map(([row, rows, column, columns]) => ({
  text: `blocks[${row}:${rows}][${column}:${columns}]`,
  cells: upTo(rows).flatMap((r) => upTo(columns).map((c) => `blocks[${row + r}][${column + c}]`)),
}));
const blocks = between(0, 3).map((row) => ({
  text: `blocks[${row}]`,
  cells: upTo(6).map((c) => `blocks[${row}][${c}]`),
}));
const wholes = fc.constantFrom('a', 'b', 'view').map((name) => ({ text: name, cells: [`${name}[0]`, `${name}[15]`] }));
const scalars = fc.constantFrom('x', 'y').map((name) => ({ text: name, cells: [name] }));
const tags = between(0, 2).map((tag) => ({ text: `tag(${tag})`, cells: [`tagged[${tag}]`] }));

const ofA = fc.oneof(runsOf('a', 'view', 'bytes'), tiles);
const typed = fc.oneof(ofA, ofA, runsOf('b'), patches, blocks, wholes, tags);
const anywhere = fc.oneof({ arbitrary: typed, weight: 5 }, scalars, runsOf('list'));

/** What a task does to a cell, given its digest `h`. The last two commute, also between views. */
const EFFECTS = {
  in: (cell: string) => `h = mix(h, ${cell});`,
  out: (cell: string) => `${cell} = h = mix(h, 1);`,
  inout: (cell: string) => `${cell} = h = mix(h, ${cell});`,
  mutexinoutset: (cell: string) => `{ const old = ${cell}; ${cell} = old ^ stall(h, 2000); }`,
  inoutset: (cell: string) => `Atomics.xor(${cell.replace(/\[(\d+)\]$/, ', $1')}, h);`,
};

type Use = readonly [keyof typeof EFFECTS, Section];

const usesOf = (sections: fc.Arbitrary<Section>, atomic: fc.Arbitrary<Section>): fc.Arbitrary<Use> =>
  fc.oneof(
    { arbitrary: fc.tuple(fc.constantFrom('in', 'in', 'out', 'inout', 'mutexinoutset'), sections), weight: 6 },
    fc.tuple(fc.constant('inoutset'), atomic),
  );

const clauseOf = ([mode, { text }]: Use) => `depend(${mode}: ${text})`;
const codeOf = ([mode, { cells }]: Use) => cells.map(EFFECTS[mode]).join(' ');

/** Source, given a supply of numbers. Each step leaves what it read in the element of `seen` with its number. */
type Step = (next: () => number) => string;

const rounds = fc.constantFrom(0, 0, 500, 20_000, 100_000);
const hints = fc.constantFrom(
  '',
  '',
  '',
  '',
  '',
  'untied',
  'mergeable',
  'priority(3)',
  'if(size < 0)',
  'final(size > 0)',
);

const tasksOf = (use: fc.Arbitrary<Use>): fc.Arbitrary<Step> =>
  fc.tuple(fc.array(use, { minLength: 1, maxLength: 3 }), rounds, hints).map(([uses, delay, hint]) => (next) => {
    const id = next();
    return `fed[${id}] = ${id * 7 + 1};
    /** @task ${uses.map(clauseOf).join(' ')} ${hint} */
    { let h = stall(fed[${id}], ${delay}); ${uses.map(codeOf).join(' ')} seen[${id}] = h; }`;
  });

const waitsOf = (sections: fc.Arbitrary<Section>): fc.Arbitrary<Step> =>
  fc.tuple(fc.constantFrom('in', 'inout'), sections, between(0, 3)).map(([mode, section, kind]) => (next) => {
    const id = next();
    return `/** @taskwait ${kind > 0 ? clauseOf([mode, section]) : ''} */
    { let h = ${id}; ${codeOf([mode, section])} seen[${id}] = h; }`;
  });

const nests: fc.Arbitrary<Step> = fc
  .array(fc.oneof({ arbitrary: tasksOf(usesOf(ofA, ofA)), weight: 4 }, waitsOf(ofA)), { minLength: 2, maxLength: 4 })
  .map((steps) => (next) => {
    return `/** @task depend(inout: a) */
    { ${steps.map((step) => step(next)).join('\n')}
      /** @taskwait */
      a[5] = mix(a[5], a[6]); }`;
  });

const SCHEDULES = ['static', 'static, 3', 'dynamic', 'dynamic, 5', 'guided', 'guided, 2', 'auto', 'runtime'];

const loops: fc.Arbitrary<Step> = fc
  .tuple(
    fc.constantFrom(['a', 'b'], ['b', 'a'], ['view', 'b'], ['b', 'view'], ['b', 'bytes'], ['list', 'a'], ['b', 'list']),
    fc.constantFrom('', ...SCHEDULES.map((schedule) => `schedule(${schedule})`)),
    fc.constantFrom('i = 0; i < 14; i++', 'i = 13; i >= 2; i--', 'i = 1; i <= 13; i += 3'),
    fc.boolean(),
    fc.oneof(blocks, scalars, tags),
    rounds,
  )
  .map(([[from, to], schedule, header, isWhole, extra, delay]) => () => {
    return `/** @parallelFor ${schedule} depend(in: ${isWhole ? from : `${from}[i:2]`}, ${extra.text}) depend(inout: ${to}[i + 1]) */
    for (let ${header}) ${to}[i + 1] ^= mix(stall(${extra.cells[0]}, ${delay / 10}), mix(${from}[i], ${from}[i + 1]));`;
  });

const steps = fc.oneof(
  { arbitrary: tasksOf(usesOf(anywhere, typed)), weight: 9 },
  { arbitrary: loops, weight: 2 },
  waitsOf(anywhere),
  nests,
);

export const graphs = fc
  .tuple(fc.constantFrom('none', 'some', 'all'), fc.array(steps, { minLength: 8, maxLength: 16 }))
  .map(([sharing, list]) => {
    let count = 0;
    const source = list.map((step) => step(() => count++)).join('\n');
    const [first, other] = [sharing === 'none' ? '' : 'shared', sharing === 'all' ? 'shared' : ''];
    return `
    const a = ${first}(filled(24, 1)), b = ${other}(filled(16, 2)), tagged = ${other}(filled(3, 3));
    const view = a.subarray(4, 20), bytes = new Uint8Array(a.buffer, a.byteOffset + 10, 16);
    const blocks = [4, 5, 6, 7].map((seed) => ${other}(filled(6, seed))), list = [...filled(16, 8)];
    const fed = ${other}(new Int32Array(${count})), seen = ${other}(new Int32Array(${count})), size = a.length;
    let x = 1, y = 2;
    ${source}
    /** @taskwait */
    return [a, b, tagged, ...blocks, list, seen, x, y].join(' ');`;
  });

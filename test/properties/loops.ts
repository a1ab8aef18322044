// Random parallel loops, as the source of a function body that returns all that the loop computed.
import fc from 'fast-check';

/** Each has an exact result, so any order of rounding agrees. `x` is a small integer that differs by iteration. */
const REDUCTIONS = [
  ['+', '7', 'R += x'],
  ['+', '-0', 'if (x % 5 === 0) R -= x / 4'],
  ['+', '3n', 'R += BigInt(x) << 60n'],
  ['*', '3', 'R *= x % 2 ? -1 : 1'],
  ['*', '2n', 'if (x % 9 === 1) R *= BigInt(x)'],
  ['min', '20', 'R = Math.min(R, x)'],
  ['min', '0', 'R = Math.min(R, x % 7 ? 0 : -0)'],
  ['max', '-Infinity', 'R = Math.max(R, x === 13 ? NaN : x)'],
  ['max', '-5', 'if (-x > R) R = -x'],
  ['max', '-1', '{ const y = x % 3 ? (x % 2 ? 0 : -0) : NaN; if (y > R) R = y; }'],
  ['min', '50n', 'if (BigInt(x) < R) R = BigInt(x)'],
  ['&', '-2', 'R &= ~(1 << x % 31)'],
  ['|', '1024', 'R |= 1 << x % 32'],
  ['^', '5n', 'R ^= BigInt(x)'],
  ['&&', 'true as boolean', 'R = R && x !== 40'],
  ['||', 'false as boolean', 'R ||= x === 41'],
  ['||', '0', 'R ||= x % 11 ? 0 : x'],
  ['concat', "'>'", "R += x + ','"],
  ['concat', '[-1]', 'if (x % 2) R.push(x)'],
  ['+', 'Int32Array.of(1, 2, 3)', 'R[x & 1] += x'],
  ['max', 'Float64Array.of(1, 200)', 'R[x & 1] = Math.max(R[x & 1], x)'],
  ['compose', '[2, 3]', 'R = compose(R, [x + 101, x])', ' = [1, 0]'],
] as const;

/** Composes affine maps, which does not commute. */
export const HELPERS = `
const compose = (f: number[], g: number[]) => [(f[0] * g[0]) % 10007, (f[1] * g[0] + g[1]) % 10007];
const opaque = (value: number) => value;`;

const level = (longest: number) =>
  fc.record({
    start: fc.integer({ min: -20, max: 20 }),
    distance: fc.oneof({ arbitrary: fc.integer({ min: 2, max: longest }), weight: 6 }, fc.integer({ min: -3, max: 1 })),
    fraction: fc.constantFrom(0, 0, 0.5),
    step: fc.integer({ min: 1, max: 4 }),
    stepping: fc.constantFrom('literal', 'negated', 'computed', 'spelt out'),
    rises: fc.boolean(),
    inclusive: fc.boolean(),
    mirrored: fc.boolean(),
  });

type Level = ReturnType<typeof level> extends fc.Arbitrary<infer T> ? T : never;

function headerOf({ start, distance, fraction, step, stepping, rises, inclusive, mirrored }: Level, i: string): string {
  const bound = `opaque(${start + (rises ? distance : -distance) + fraction})`;
  const comparison = (rises === mirrored ? '>' : '<') + (inclusive ? '=' : '');
  const [sign, opposite] = rises ? '+-' : '-+';
  const steps = {
    literal: step === 1 ? `${i}${sign}${sign}` : `${i} ${sign}= ${step}`,
    negated: `${i} ${opposite}= -${step}`,
    computed: `${i} ${sign}= opaque(${step})`,
    'spelt out': `${i} = ${i} ${sign} ${step}`,
  };
  const condition = mirrored ? `${bound} ${comparison} ${i}` : `${i} ${comparison} ${bound}`;
  return `${i} = ${start}; ${condition}; ${steps[stepping]}`;
}

const chunked = fc.tuple(fc.constantFrom('static', 'dynamic', 'guided'), fc.constantFrom(1, 2, 3, 7, 50, 1000));
const schedule = fc.oneof(
  fc.constant(''),
  fc.constantFrom('static', 'dynamic', 'guided', 'auto', 'runtime').map((kind) => `schedule(${kind})`),
  chunked.map(([kind, chunk]) => `schedule(${kind}, ${chunk})`),
);

export const loops = fc
  .record({
    levels: fc.oneof(fc.tuple(level(400)), fc.tuple(level(30), level(30)), fc.tuple(level(9), level(9), level(9))),
    schedule,
    threads: fc.option(fc.integer({ min: 1, max: 5 }), { freq: 2 }),
    reductions: fc.array(fc.constantFrom(...REDUCTIONS), { maxLength: 4 }),
    last: fc.constantFrom('', 'last = x;', 'if (x % 17 === 3) last = x;'),
    counterOutlives: fc.boolean(),
    skips: fc.boolean(),
  })
  .map(({ levels, schedule, threads, reductions, last, counterOutlives, skips }) => {
    const counters = ['i', 'j', 'k'].slice(0, levels.length);
    const headers = levels.map(
      (one, depth) => `for (${counterOutlives ? '' : 'let '}${headerOf(one, counters[depth])})`,
    );
    const clauses = [
      schedule,
      levels.length > 1 ? `collapse(${levels.length})` : '',
      threads ? `num_threads(${threads})` : '',
      last ? 'lastprivate(last)' : '',
      counterOutlives ? `lastprivate(${counters})` : '',
      ...reductions.map(([operator, , , identity = ''], r) => `reduction(${operator}: r${r}${identity})`),
    ];
    const width = [1000, 128, 64][levels.length - 1];
    const cell = counters.map((i, depth) => `(${i} + ${width / 2}) * ${width ** depth}`).join(' + ');
    return `
      const visits = new Uint8Array(${width ** levels.length});
      let last = -1, i = -99, j = -99, k = -99;
      ${reductions.map(([, initial], r) => `let r${r} = ${initial};`).join(' ')}
      /** @parallelFor ${clauses.filter(Boolean).join(' ')} */
      ${headers.join(' ')} {
        const cell = ${cell}, x = (cell * 37) % 101;
        visits[cell]++;
        ${skips ? 'if (x % 4 === 0) continue;' : ''}
        ${reductions.map(([, , update], r) => `${update.replace(/\bR\b/g, `r${r}`)};`).join(' ')}
        ${last}
      }
      return [visits, last, i, j, k, ${reductions.map((_, r) => `r${r}`)}] as const;`;
  });

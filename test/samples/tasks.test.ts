import { describe, expect, test } from 'vitest';
import { positiveDefinite } from '../../samples/cholesky/matrix.js';
import { randomValues } from '../../samples/lib/random.js';
import { randomIntegers } from '../../samples/multisort/multisort.js';
import { randomSequence } from '../../samples/smith-waterman/smith-waterman.js';
import { sparseMatrix } from '../../samples/sparse-lu/matrix.js';
import { bestAlignment, fourierCoefficient, largestDifference, product, relaxed } from './answers.js';
import { node, parallelResult, project } from './project.js';

const ROUNDING = 1e-9;

describe('on two threads', () => {
  test('Fibonacci agrees with the closed form', () => {
    const result = parallelResult(`
      import { fibonacci } from './fibonacci/fibonacci.js';
      const result = [fibonacci(32)];`);
    const goldenRatio = (1 + Math.sqrt(5)) / 2;
    expect(result).toEqual([Math.round(goldenRatio ** 32 / Math.sqrt(5))]);
  });

  test('N-Queens finds the known counts', () => {
    const counts = parallelResult(`
      import { countQueens } from './queens/queens.js';
      const result = [1, 3, 6, 8, 10].map((n) => countQueens(n));`);
    expect(counts).toEqual([1, 0, 4, 92, 724]);
  });

  test('multisort agrees with the native sort', () => {
    const sorted = parallelResult(`
      import { multisort, randomIntegers } from './multisort/multisort.js';
      const result = randomIntegers(100_003).map((value) => value % 5000);
      multisort(result);`);
    const values = randomIntegers(100_003).map((value) => value % 5000);
    expect(largestDifference(sorted, values.sort())).toBe(0);
  });

  test('the FFT agrees with the definition', () => {
    const n = 2 ** 15;
    const spectrum = parallelResult(`
      import { fft, twiddleFactors } from './fft/fft.js';
      import { randomValues } from './lib/random.js';
      const result = new Float64Array(${2 * n});
      fft(result, randomValues(${2 * n}, 1), twiddleFactors(${n}));`);
    const signal = randomValues(2 * n, 1);
    // An odd step reaches into every branch of the recursion's first levels.
    for (let k = 0; k < n; k += 255) {
      expect(largestDifference(spectrum.slice(2 * k, 2 * k + 2), fourierCoefficient(signal, k))).toBeLessThan(ROUNDING);
    }
  });

  test('Strassen agrees with the plain product', () => {
    const n = 200;
    const c = parallelResult(`
      import { randomValues } from './lib/random.js';
      import { strassen } from './strassen/strassen.js';
      const result = new Float64Array(${n * n});
      strassen(result, randomValues(${n * n}, 1), randomValues(${n * n}, 2), ${n});`);
    const [a, b] = [1, 2].map((seed) => randomValues(n * n, seed));
    const expected = product(
      (i, j) => a[i * n + j],
      (i, j) => b[i * n + j],
      n,
    );
    expect(largestDifference(c, expected)).toBeLessThan(ROUNDING);
  });

  test.each([
    ['taskwait', 'factorWithTaskwait'],
    ['depend', 'factorWithDepend'],
    ['loops', 'factorWithLoops'],
  ])('SparseLU with %s gives factors whose product is the matrix', (file, factor) => {
    const { blocks, count, side } = sparseMatrix(12, 16);
    const factors = parallelResult(`
      import { ${factor} } from './sparse-lu/${file}.js';
      import { sparseMatrix } from './sparse-lu/matrix.js';
      const matrix = sparseMatrix(${count}, ${side});
      ${factor}(matrix);
      const result = matrix.blocks.flatMap((block) => [...(block ?? new Float64Array(${side * side}))]);`);

    const n = count * side;
    const block = (i: number, j: number) => Math.floor(i / side) * count + Math.floor(j / side);
    const offset = (i: number, j: number) => (i % side) * side + (j % side);
    const stored = (i: number, j: number) => factors[block(i, j) * side * side + offset(i, j)];
    const lower = (i: number, j: number) => (j < i ? stored(i, j) : Number(i === j));
    const upper = (i: number, j: number) => (j < i ? 0 : stored(i, j));
    const original = (i: number, j: number) => blocks[block(i, j)]?.[offset(i, j)] ?? 0;
    const matrix = Array.from({ length: n * n }, (_, at) => original(Math.floor(at / n), at % n));
    expect(largestDifference(product(lower, upper, n), matrix)).toBeLessThan(ROUNDING);
    expect(
      blocks.some((before, at) => before === null && factors[at * side * side] !== 0),
      'fill-in',
    ).toBe(true);
  });

  test.each([
    ['taskwait', 'choleskyWithTaskwait'],
    ['depend', 'choleskyWithDepend'],
  ])('Cholesky with %s gives an L for which L·Lᵀ is the matrix', (file, cholesky) => {
    const { a, n, tile } = positiveDefinite(8, 24);
    const lower = parallelResult(`
      import { ${cholesky} } from './cholesky/${file}.js';
      import { positiveDefinite } from './cholesky/matrix.js';
      const matrix = positiveDefinite(${n / tile}, ${tile});
      ${cholesky}(matrix);
      const result = matrix.a;`);
    const symmetric = a.map((value, at) => (at % n > at / n ? a[(at % n) * n + Math.floor(at / n)] : value));
    const rebuilt = product(
      (i, j) => lower[i * n + j],
      (i, j) => lower[j * n + i],
      n,
    );
    expect(largestDifference(rebuilt, symmetric)).toBeLessThan(ROUNDING);
  });

  test.each([
    ['taskwait', 'jacobiWithTaskwait'],
    ['depend', 'jacobiWithDepend'],
  ])('Jacobi with %s agrees with whole sweeps', (file, jacobi) => {
    const side = 150;
    const grid = parallelResult(`
      import { ${jacobi} } from './jacobi/${file}.js';
      import { randomValues } from './lib/random.js';
      const even = randomValues(${side * side}, 1);
      const result = ${jacobi}({ even, odd: even.slice(), side: ${side} }, 41, 32);`);
    expect(largestDifference(grid, relaxed(randomValues(side * side, 1), side, 41))).toBe(0);
  });

  test('Smith-Waterman in tiles agrees with the whole table', () => {
    const scores = parallelResult(`
      import { alignmentScore, randomSequence } from './smith-waterman/smith-waterman.js';
      const a = randomSequence(1500, 1);
      const result = [alignmentScore(a, a, 64), alignmentScore(a, randomSequence(1300, 2), 64)];`);
    // A sequence aligns with itself through the corners of the tiles.
    expect(scores).toEqual([2 * 1500, bestAlignment(randomSequence(1500, 1), randomSequence(1300, 2))]);
  });
});

describe('as programs', () => {
  test.each([
    ['fibonacci', 20, 'Value: 6765'],
    ['queens', 8, 'Solutions: 92'],
    ['multisort', 5000, 'Median'],
    ['fft', 10, 'Strongest frequency: 204'],
    ['strassen', 96, 'Trace'],
    ['sparse-lu', 4, 'with dependent loops'],
    ['cholesky', 3, 'with depend'],
    ['jacobi', 140, 'with depend'],
    ['smith-waterman', 600, 'Best score'],
  ])('%s compares its serial and parallel runs', (sample, size, text) => {
    const output = node(project, `parallel/${sample}/main.js`, String(size));
    expect(output).toContain('as fast on 2 threads');
    expect(output).toContain('identical');
    expect(output).toContain(text);
  });
});

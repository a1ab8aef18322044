import fs from 'node:fs';
import path from 'node:path';
import { inflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { compilerOutput, node, parallelResult, project, root } from './project.js';

test('the samples compile without a warning', () => {
  expect(compilerOutput).toBe('');
});

describe('on two threads', () => {
  test('Mandelbrot finds the area of the set', () => {
    const times = parallelResult(`
      import { mandelbrot } from './mandelbrot/mandelbrot.js';
      const result = new Float32Array(200 * 200);
      mandelbrot(result, 200, 200, { re: -0.75, im: 0, span: 2.5 }, 2000);`);
    const inside = times.filter((time) => time === -1).length;
    expect((inside / times.length) * 2.5 ** 2).toBeCloseTo(1.5066, 1);
  });

  test('n-body finds the energy of a uniform cube', () => {
    const energy = parallelResult(`
      import { potentialEnergy, scatter } from './nbody/nbody.js';
      const result = new Float64Array(3000);
      const bodies = scatter(3000);
      bodies.mass.fill(1 / 3000);
      potentialEnergy(result, bodies);`);
    // Half the mean of 1/r over pairs of points in the unit cube.
    expect(energy.reduce((sum, part) => sum + part)).toBeCloseTo(-0.9412, 1);
  });

  test('the filter removes noise and keeps the edges', () => {
    const errors = parallelResult(`
      import { denoise } from './denoise/denoise.js';
      import { addNoise, chessboard } from './denoise/picture.js';
      const clean = chessboard(160, 96);
      const filtered = new Uint8Array(clean.length);
      denoise(filtered, addNoise(clean), 160, 96);
      const result = Array.from(filtered, (grey, at) => Math.abs(grey - clean[at]));`);
    // The noise averages 10 grey levels and reaches 20; a blurred edge would be off by about 60.
    expect(errors.reduce((sum, error) => sum + error) / errors.length).toBeLessThan(3);
    expect(Math.max(...errors)).toBeLessThan(20);
  });
});

describe('as programs', () => {
  test.each(['nbody', 'denoise'])('%s compares its serial and parallel runs', (sample) => {
    const output = node(project, `parallel/${sample}/main.js`, '100');
    expect(output).toContain('as fast on 2 threads');
    expect(output).toContain('identical');
  });

  test('the start script writes the picture that the plain tsc build writes', () => {
    const picture = path.join(project, 'mandelbrot.png');
    node(project, 'serial/mandelbrot/main.js', '80');
    const expected = fs.readFileSync(picture);
    fs.rmSync(picture);

    const { scripts } = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));
    const [, cli, command, sample] = scripts.start.split(' ');
    expect(node(project, path.join(root, cli), command, path.join(root, sample), '80')).toContain('identical');

    const png = fs.readFileSync(picture);
    expect(png.equals(expected)).toBe(true);
    expect([png.toString('latin1', 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual(['PNG', 80, 50]);
    expect(inflateSync(png.subarray(png.indexOf('IDAT') + 4))).toHaveLength(50 * (1 + 80 * 3));
  });
});

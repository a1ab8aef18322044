import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { PARALLEL, project } from '../hosts/programs.js';
import { printed, Sandbox } from '../hosts/sandbox.js';

test.each([
  ['module', ['esm', 'cjs']],
  ['commonjs', ['cjs']],
] as const)('output of type %s runs in parallel as one minified file of format %j', (type, formats) => {
  const built = new Sandbox(project({}, type)).link();
  expect(built.tsomp('build')).toEqual(printed(''));
  for (const format of formats) {
    const alone = new Sandbox();
    const outfile = alone.path(format === 'esm' ? 'app.mjs' : 'app.cjs');
    const entryPoints = [built.path('out/main.js')];
    const { warnings } = buildSync({ entryPoints, outfile, format, bundle: true, minify: true, platform: 'node' });
    expect(warnings).toEqual([]);
    expect(alone.node(outfile)).toEqual(printed(PARALLEL));
  }
});

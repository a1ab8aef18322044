import fs from 'node:fs';
import path from 'node:path';
import { COMPILER_OPTIONS, PLUGIN, writeFile } from './build.mjs';
import { exec } from './exec.mjs';
import { BUILD, TSC, TSPC } from './paths.mjs';
import { generateProject } from './project.mjs';
import { withinPercent } from './targets.mjs';

/** Times a clean build of a generated project. The checksum is what the built program prints. */
function compiler(label, executable, plugins) {
  return {
    label,
    start({ benchmark, size }) {
      const folder = fs.mkdtempSync(path.join(BUILD, `${benchmark.name}-`));
      const out = path.join(folder, 'out');
      for (const [file, text] of generateProject(size.files)) writeFile(path.join(folder, 'src', file), text);
      const compilerOptions = { ...COMPILER_OPTIONS, rootDir: 'src', outDir: 'out', plugins };
      writeFile(path.join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['src'] }));

      let checksum;
      return {
        async sample() {
          fs.rmSync(out, { recursive: true, force: true });
          const { ms } = exec(process.execPath, [executable, '-p', folder]);
          checksum ??= runProject(out, plugins.length > 0);
          return { ms, checksum };
        },
        stop: () => fs.promises.rm(folder, { recursive: true, force: true }),
      };
    },
  };
}

function runProject(out, parallel) {
  const env = { OMP_DYNAMIC: 'false', TSOMP_STRICT: '1' };
  const { total, regions } = JSON.parse(exec(process.execPath, [path.join(out, 'main.js')], env).stdout);
  if (parallel && !(regions > 0)) throw new Error('the plugin left the directives uncompiled');
  return total;
}

const tsc = compiler('tsc', TSC, []);
export const bareTspc = compiler('tspc without the plugin', TSPC, []);
const tspc = compiler('tspc with the plugin', TSPC, [PLUGIN]);

export const compileTime = (work, ...others) => [
  { work, subject: tspc, against: [[tsc, withinPercent(20)], ...others] },
];

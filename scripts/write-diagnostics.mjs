// Writes docs/diagnostics.md from the catalogue. With --print, prints the page instead.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

const root = path.resolve(import.meta.dirname, '..');

const INTRODUCTION = `# Diagnostics

Every message that tsomp gives at compile time, with a sample of its text. A code never changes its meaning. An error
fails the build; a warning never does.

This page is generated from \`transformer/diagnostics/catalogue.ts\` by \`node scripts/write-diagnostics.mjs\`.`;

async function loadCatalogue() {
  const entryPoints = [path.join(root, 'transformer/diagnostics/catalogue.ts')];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false });
  const { CATALOGUE } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
  return CATALOGUE;
}

function entryOf({ code, severity, title, text, example }) {
  return `### ${code}: ${title}\n\n\`\`\`text\n${severity} TS${code}: ${text(...example)}\n\`\`\``;
}

const parts = Object.entries(await loadCatalogue()).flatMap(([heading, messages]) => [
  `## ${heading}`,
  ...Object.values(messages)
    .sort((a, b) => a.code - b.code)
    .map(entryOf),
]);
const page = `${[INTRODUCTION, ...parts].join('\n\n')}\n`;

if (process.argv.includes('--print')) process.stdout.write(page);
else fs.writeFileSync(path.join(root, 'docs/diagnostics.md'), page);

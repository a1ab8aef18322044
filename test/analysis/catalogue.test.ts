import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { CATALOGUE } from '../../transformer/diagnostics/catalogue.js';

const root = path.resolve(import.meta.dirname, '../..');
const messages = Object.values(CATALOGUE).flatMap((part) => Object.values(part));

test('no two messages share a code', () => {
  const codes = messages.map(({ code }) => code);
  expect(codes).toEqual([...new Set(codes)]);
});

test('docs/diagnostics.md is current: run scripts/write-diagnostics.mjs', () => {
  const page = fs.readFileSync(path.join(root, 'docs/diagnostics.md'), 'utf8');
  const script = path.join(root, 'scripts/write-diagnostics.mjs');
  expect(page).toBe(execFileSync(process.execPath, [script, '--print'], { encoding: 'utf8' }));
  for (const { code, text, example } of messages) {
    expect(page).toContain(`TS${code}`);
    expect(page).toContain(text(...example));
  }
});

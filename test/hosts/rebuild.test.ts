// After each edit, a build that reuses its earlier work must equal a clean one.
import fs from 'node:fs';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { diagnosticsIn, DIRECTIVE, ENTRIES, HELPER, LOOP, project, WITH_WARNING } from './programs.js';
import { Sandbox, TSOMP, TSPC, type Files } from './sandbox.js';

/** No edit changes a declaration, so TypeScript alone would touch only the edited file. */
const EDITS: Files[] = [
  { 'src/loop.ts': LOOP.replace(DIRECTIVE, ''), 'src/warns.ts': WITH_WARNING },
  { 'src/loop.ts': LOOP },
  { 'src/helper.ts': `let calls = 0;\n${HELPER.replace('return i', 'calls++;\n  return i')}` },
  { 'src/helper.ts': HELPER },
  { 'src/loop.ts': LOOP.replace(DIRECTIVE, '') },
];
const FAILING = 2;

interface Outcome {
  readonly failed: boolean;
  readonly diagnostics: string[];
  readonly output: Record<string, string>;
}

function sandbox(entry: keyof typeof ENTRIES, options: object = {}): Sandbox {
  const config = { plugins: [ENTRIES[entry]], declaration: true, ...options };
  return new Sandbox({ ...project(config), ...EDITS[0] }).link();
}

function outcome(box: Sandbox, failed: boolean, log: string): Outcome {
  return { failed, diagnostics: diagnosticsIn(log), output: box.snapshot('out') };
}

function build(box: Sandbox, ...command: string[]): Outcome {
  const { status, stdout } = box.node(...command);
  return outcome(box, status !== 0, stdout);
}

let clean: Outcome[];

beforeAll(() => {
  const box = sandbox('program');
  const built = EDITS.slice(0, FAILING + 1).map((edit) => (box.write(edit), build(box, TSPC)));
  clean = [...built, built[1], built[0]];
});

test('the edits reach other files', () => {
  expect(clean.map(({ failed }) => failed)).toEqual([false, false, true, false, false]);
  expect(clean[1].output['out/helper.js']).not.toBe(clean[0].output['out/helper.js']);
});

test.each([
  ['tspc --incremental', 'program', [TSPC]],
  ['tspc --incremental', 'plain', [TSPC]],
  ['tspc -b', 'program', [TSPC, '-b']],
  ['tspc -b', 'plain', [TSPC, '-b']],
  ['tsomp build', 'program', [TSOMP, 'build']],
] as const)('%s with the %s entry', (_, entry, command) => {
  const box = sandbox(entry, { incremental: true, tsBuildInfoFile: 'state.tsbuildinfo' });
  for (const [step, edit] of EDITS.entries()) {
    box.write(edit);
    expect(build(box, ...command), `edit ${step}`).toEqual(clean[step]);
    if (step === FAILING) expect(build(box, ...command), 'no edit').toEqual(clean[step]);
  }
});

test.each([
  ['tspc --watch', 'program', [TSPC, '--watch']],
  ['tspc --watch', 'plain', [TSPC, '--watch']],
  ['tspc -b --watch', 'program', [TSPC, '-b', '--watch']],
  ['tsomp build --watch', 'program', [TSOMP, 'build', '--watch']],
] as const)('%s with the %s entry', async (_, entry, command) => {
  const box = sandbox(entry, { incremental: true, tsBuildInfoFile: 'state.tsbuildinfo' });
  const watcher = box.start(...command);
  for (const [step, edit] of EDITS.entries()) {
    if (step > 0) box.write(edit);
    // A watcher may first rebuild for an event that changed nothing.
    const next = async (): Promise<Outcome> => {
      const log = await watcher.until(/Watching for file changes/);
      return outcome(box, !log.includes('Found 0 errors'), log.replaceAll('\x1bc', ''));
    };
    // `tsc -b` says that it is watching a moment before it is, and can miss the edit.
    const touch = (): void => fs.utimesSync(box.path(Object.keys(edit)[0]), new Date(), new Date());
    const nudge = setInterval(touch, 1000);
    onTestFinished(() => clearInterval(nudge));
    await expect.poll(next, { timeout: 60_000, message: `edit ${step}` }).toEqual(clean[step]);
    clearInterval(nudge);
  }
  watcher.child.kill();
});

test('with the plain entry, what noEmitOnError held back is written once the error is gone', () => {
  const box = sandbox('plain', { incremental: true, tsBuildInfoFile: 'state.tsbuildinfo', noEmitOnError: true });
  box.write({ ...EDITS[1], ...EDITS[FAILING] });
  expect(build(box, TSPC)).toEqual({ ...clean[FAILING], output: {} });
  box.write(EDITS[FAILING + 1]);
  expect(build(box, TSPC)).toEqual(clean[FAILING + 1]);
});

test('an incremental build with no edit writes nothing', () => {
  const box = sandbox('program', { incremental: true });
  box.write(EDITS[1]);
  box.tspc([], '5.9');
  box.write({ 'out/helper.js': 'untouched' });
  expect(box.tspc([], '5.9').status).toBe(0);
  expect(box.read('out/helper.js')).toBe('untouched');
});

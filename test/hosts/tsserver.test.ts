import path from 'node:path';
import { expect, test } from 'vitest';
import { ENTRIES, project, WITH_ERROR, WITH_WARNING } from './programs.js';
import { Sandbox, TYPESCRIPT } from './sandbox.js';

interface Diagnostic {
  readonly category: string;
  readonly source?: string;
  readonly text: string;
}

test.each(['6', '5.9'] as const)('tsserver %s shows findings as the user types', async (version) => {
  const box = new Sandbox({ ...project({ plugins: [ENTRIES.program] }), 'src/edited.ts': '' }).link();
  const file = box.path('src/edited.ts');
  const flags = ['--disableAutomaticTypingAcquisition', '--pluginProbeLocations', box.dir, '--logFile', 'server.log'];
  const server = box.start(path.join(TYPESCRIPT[version], 'lib/tsserver.js'), ...flags, '--logVerbosity', 'normal');
  const send = (command: string, args: object): unknown =>
    server.child.stdin?.write(`${JSON.stringify({ seq: 0, type: 'request', command, arguments: args })}\n`);

  async function diagnosticsOf(fileContent: string): Promise<Diagnostic[]> {
    send('open', { file, fileContent });
    send('semanticDiagnosticsSync', { file });
    const output = await server.until(/"command":"semanticDiagnosticsSync".*\n/);
    return JSON.parse(output.trimEnd().split('\n').at(-1)!).body;
  }

  const error = { category: 'error', source: 'tsomp', text: expect.stringContaining('total') };
  expect(await diagnosticsOf(`${WITH_ERROR}const wrong: string = 1;`)).toMatchObject([{ code: 2322 }, error]);
  expect(await diagnosticsOf(WITH_WARNING)).toMatchObject([{ category: 'warning', source: 'tsomp' }]);
  expect(await diagnosticsOf(WITH_ERROR.replace('For', 'For reduction(+: total)'))).toEqual([]);
  for (let end = WITH_ERROR.indexOf('@'); end < WITH_ERROR.length; end += 3) {
    expect(await diagnosticsOf(WITH_ERROR.slice(0, end))).toBeInstanceOf(Array);
  }
  expect(box.read('server.log')).not.toContain('tsomp failed');
  server.child.kill();
});

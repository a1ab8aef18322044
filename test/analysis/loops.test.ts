import { loopMessages } from '../../transformer/diagnostics/loop-messages.js';
import { loop, testMessages, type Case } from './cases.js';

const header = (text: string) => `/** @parallelFor */ for (${text}) {}`;

const CASES: Record<keyof typeof loopMessages, Case[]> = {
  noCounter: [
    ['let i = 0; /** @parallelFor */ «for» (; i < n; i++) {}', 'setting its counter'],
    [`let i = 0; ${header('«let k = 0»; i < n; i++')}`, 'setting its counter'],
  ],
  badCondition: [
    [header('let i = 0; «i * i < n»; i++'), "compare 'i' itself"],
    [header('let k = 0; «k < n && a[k] > 0»; k++'), "compare 'k' itself"],
    ['/** @parallelFor */ «for» (let i = 0; ; i++) {}', "compare 'i' itself"],
  ],
  badStep: [
    [header('let i = 1; i < n; «i *= 2»'), 'fixed step'],
    [header('let i = 0, j = 0; i < n; «i++, j++»'), 'one counter'],
    [header('let i = 0; i < n; «i = 1 - i»'), 'fixed step'],
  ],
  wrongDirection: [
    [header('let i = 0; i < n; «i--»'), "'i' does not move"],
    [header('let i = n; 0 <= i; «i += 2»'), "'i' does not move"],
    [header('let i = 0; i < n; «i += 0»'), "'i' does not move"],
  ],
  headerUsesCounter: [
    [header('let i = 0; i < «n - i»; i++'), "counter 'i'"],
    [header('let i = 1; i < n; i += «i»'), "counter 'i'"],
  ],
  counterChanged: [
    [loop('', 'if (a[i]) «i»++;'), "counter 'i'"],
    [loop('', '[«i»] = [2];'), "counter 'i'"],
    [loop('collapse(2)', 'for (let j = 0; j < n; j++) «j» += 1;'), "counter 'j'"],
  ],
  boundChanged: [
    [loop('', '«n»--;'), "changes 'n'"],
    [`function shrink() { ‹n›--; } ${loop('', '«shrink»();')}`, "changes 'n'"],
    ['/** @parallelFor */ for (let i = 0; i < a[0]; i++) «a[0]» = i;', "changes 'a[0]'"],
    ['const q = [1]; /** @parallelFor */ for (let i = 0; i < q.length; i++) «q.push(i)»;', "changes 'q'"],
  ],
  leavesLoop: [
    [loop('', 'if (a[i]) «break»;'), "'break'"],
    [`function f() { ${loop('', 'if (a[i]) «return» i;')} }`, "'return'"],
    [`outer: while (n) { ${loop('', '«continue» outer;')} }`, "'continue'"],
    [loop('collapse(2)', 'for (let j = 0; j < n; j++) «break»;'), "'break'"],
  ],
  suspends: [
    [`async function f() { ${loop('', 'a[i] = «await» 1;')} }`, "'await'"],
    [`function* f() { ${loop('', '«yield» i;')} }`, "'yield'"],
    [loop('', 'for «await» (const x of [1]) a[i] = x;'), "'await'"],
  ],
  notAnArray: [
    [`const names = new Set(['x']); ${header('const x of «names»')}`, 'Write [...names]'],
    [`const text: string = 'x'; ${header('const x of «text»')}`, "'string'"],
  ],
  undeclaredElement: [[`let x; ${header('«x» of a')}`, 'must declare']],
  tooFewLoops: [[loop('«collapse(3)»', 'for (let j = 0; j < n; j++) {}'), 'the nest has 2']],
  collapsedLess: [
    [loop('«collapse(2)»', 'for (let j = 0; j < i; j++) {}'), "depends on 'i'"],
    [loop('«collapse(2)»', 'a[i] = 0; for (let j = 0; j < n; j++) {}'), 'other statements'],
  ],
  headerHasEffect: [
    [`let calls = 0; const next = () => calls++; ${header('let i = 0; i < «next()»; i++')}`, "changes 'calls'"],
  ],
};

testMessages(loopMessages, CASES, [
  header('let i = 0; n > i; i = i + 2'),
  header('let i = n; i >= 0; i += -1'),
  header('let i = 0, end = a.length; i !== end; ++i'),
  header('let i = 0n; i < 9n; i += 2n'),
  header('let i = 0; i < Math.min(n, 4); i += n >> 2'),
  header('const [k, v] of [...new Map<string, number>()]'),
  `const box = { i: 4 }; ${header('let i = 0; i < box.i; i++')}`,
  `let calls = 0; const next = () => calls++; ${header('let i = next(); i < n; i++')}`,
  '/** @parallelFor */ for (let i = 0; i < a.length; i++) a[i] = i;',
  loop('', 'if (a[i]) continue;'),
  loop('', 'for (let j = 0; j < n; j++) if (a[j]) break;'),
  loop('', 'switch (i) { case 1: break; }'),
  loop('', 'block: { if (i) break block; }'),
  loop('', 'a[i] = (() => { return i; })();'),
  loop('', 'function* g() { yield i; } a[i] = [...g()][0];'),
  loop('', 'for (let i = 0; i < 3; i++) i++;'),
  loop('', 'let n = i; n--;'),
  loop('collapse(2)', 'for (const x of a) { if (x) continue; }'),
]);

import { dataMessages } from '../../transformer/diagnostics/data-messages.js';
import { loop, testMessages, type Case } from './cases.js';

const sum = (clauses: string, body: string) => `let sum = 0; ${loop(clauses, body)}`;

const CASES: Record<keyof typeof dataMessages, Case[]> = {
  unknownName: [
    [`let total = 0; ${loop('private(«totl»)', '')}`, "Did you mean 'total'?"],
    [loop('private(«inner»)', 'const inner = i;'), 'private already'],
    [loop('if(n > «threshold»)', ''), "'threshold'"],
  ],
  unknownProperty: [[loop('if(a.«lenght» > 9)', ''), "'lenght' does not exist"]],
  notAVariable: [[`function helper() {} ${loop('private(«helper»)', '')}`, "'helper' is not a variable"]],
  listedTwice: [[sum('private(sum) reduction(+: «sum»)', 'sum = i;'), "both 'private' and 'reduction'"]],
  counterListed: [
    [loop('shared(«i»)', ''), "in 'shared'"],
    [loop('reduction(+: «i»)', ''), "in 'reduction'"],
  ],
  unlisted: [[loop('default(none) shared(n)', '«a»[i] = a[i] + Math.PI;'), 'Add shared(a)']],
  assignsOuter: [
    [sum('', '«sum» += a[i];'), 'reduction(+: sum)'],
    [sum('shared(sum)', '«sum»++;'), 'reduction(+: sum)'],
    [sum('', '«sum» = Math.max(sum, a[i]);'), 'reduction(max: sum)'],
    [sum('', '«sum» = a[i];'), 'lastprivate(sum)'],
    [sum('', '[1].forEach((x) => { «sum» += x; });'), "assigns 'sum'"],
    [`let text = ''; ${loop('', '«text» += i;')}`, 'reduction(concat: text)'],
    [`${loop('', 'var «last»: number | undefined = i;')} console.log(last);`, 'Declare it with let'],
  ],
  calleeAssignsOuter: [
    [`let hits = 0; function record() { ‹hits›++; } ${loop('', '«record»();')}`, "'record' assigns 'hits'"],
    [`let hits = 0; const f = () => ‹hits›++; const g = () => f(); ${loop('', '«g»();')}`, "'g' assigns 'hits'"],
  ],
  mutates: [
    [`const found: number[] = []; ${loop('', '«found.push(i)»;')}`, 'reduction(concat: found)'],
    [`const seen = new Map(); ${loop('', '«seen.set(i, i)»;')}`, 'reduction(merge: seen'],
    [`const state = { count: 0 }; ${loop('', '«state.count»++;')}`, "'state.count'"],
    [`class C { count = 0; f() { ${loop('', '«this.count» += i;')} } }`, "'this.count'"],
    [`const seen = new Set(); function add(s: Set<unknown>) { ‹s.add(1)›; } ${loop('', '«add»(seen);')}`, "'seen'"],
  ],
  privateInCallee: [
    [`let row = 0; const get = () => ‹row›; ${loop('private(row)', 'row = i; a[i] = «get»();')}`, 'a private variable'],
    [`const get = () => ‹sum›; ${sum('reduction(+: sum)', 'sum += i; a[i] = «get»();')}`, 'a reduction variable'],
  ],
  reductionMisused: [
    [sum('reduction(+: sum)', 'sum += i; a[i] = «sum»;'), "'+' reduction"],
    [sum('reduction(+: sum)', '«sum» *= 2;'), 'sum += x'],
    [sum('reduction(+: sum)', 'a[i] = «sum»++;'), "'+' reduction"],
    [sum('reduction(max: sum)', '«sum» = Math.min(sum, a[i]);'), "'max' reduction"],
  ],
  reductionType: [
    [`let counts = new Map<string, number>(); ${loop('reduction(+: «counts»)', '')}`, "'Map<string, number>'"],
    [sum('reduction(concat: «sum»)', ''), "'number'"],
  ],
  carriedValue: [
    [sum('lastprivate(«sum»)', 'sum += i;'), "'sum' is lastprivate"],
    [sum('private(«sum»)', 'sum = sum + i;'), "'sum' is private"],
  ],
  notCallable: [[`const merge = 3; ${sum('reduction(«merge»: sum = 0)', 'sum += i;')}`, "'merge' must be a function"]],
  runsSerially: [
    [`function map(f: (x: number) => number) { ${loop('', 'a[i] = «f»(i);')} }`, 'callback `f`'],
    [loop('', '«setTimeout(() => {})»;'), '`setTimeout`'],
    [`const out: (() => number)[] = []; ${loop('', 'out[i] = «() => i»;')}`, 'a new function in `out`'],
  ],
};

testMessages(dataMessages, CASES, [
  sum('', 'a[i] = sum;'),
  sum('', 'let sum = 0; sum += i; a[i] = sum;'),
  sum('firstprivate(sum) lastprivate(sum)', 'sum = i;'),
  sum('private(sum)', 'sum = 0; sum += i; a[i] = sum;'),
  sum('reduction(+: sum)', 'if (a[i]) sum -= 1; else sum = a[i] + sum;'),
  sum('reduction(max: sum)', 'if (a[i] > sum) sum = a[i];'),
  `const add = (x: number, y: number) => x + y; ${sum('reduction(add: sum = 0)', 'sum = add(sum, i);')}`,
  `const bins = new Int32Array(4); ${loop('reduction(+: bins)', 'bins[i % 4]++;')}`,
  `const found: number[] = []; ${loop('reduction(concat: found)', 'found.push(i);')}`,
  `const seen = new Map<number, number>(); ${loop('', 'a[i] = seen.get(i) ?? 0;')}`,
  `const scratch: number[] = []; ${loop('firstprivate(scratch)', 'scratch.push(i); scratch.pop();')}`,
  `const items = [{ x: 0 }]; ${loop('', 'items[i].x = i;')}`,
  `const items = [{ x: 0 }]; ${loop('', 'const item = items[i]; item.x++;')}`,
  `const rows = [[1]]; ${loop('', 'rows[i].push(i);')}`,
  `const list = [2, 1]; ${loop('', 'a[i] = [...list].sort()[0] + list.slice().reverse()[0];')}`,
  `const set = { add: (x: number) => x + 1 }; ${loop('', 'a[i] = set.add(i);')}`,
  `function count() { let hits = 0; hits++; return hits; } ${loop('', 'a[i] = count();')}`,
  `function add(s: Set<number>) { s.add(1); } ${loop('', 'add(new Set());')}`,
  `class P { x; constructor(x: number) { this.x = x; } } ${loop('', 'a[i] = new P(i).x;')}`,
  `const twice = (x: number) => 2 * x; ${loop('default(none) shared(a, n)', 'a[i] = twice(Math.PI);')}`,
  loop('private(i) if(a.length > 9)', 'var local = i; console.log(local);'),
]);

import { shared } from 'tsomp';
import { check, range } from './lib/check.js';

const moduleTable = new Int32Array(8);
function storeInModule(i: number): void {
  moduleTable[i] = i * i;
}

check('a helper and the body write one array by two names', () => {
  const alias = moduleTable.subarray(4);
  /** @parallelFor */
  for (let i = 0; i < 4; i++) {
    storeInModule(i + 4);
    alias[i] += 1000;
  }
  return moduleTable;
});

check('views of different types on one buffer', () => {
  const buffer = new ArrayBuffer(70);
  const [bytes, view, words] = [
    new Uint8Array(buffer, 3, 60),
    new DataView(buffer, 8, 32),
    new Uint32Array(buffer, 8, 8),
  ];
  /** @parallelFor */
  for (let i = 0; i < 8; i++) {
    view.setUint16(i * 4, i + 256, true);
    words[i] += bytes[5 + i * 4] << 16;
  }
  return new Uint8Array(buffer);
});

check('the buffer and the offset are visible in the loop', () => {
  const floats = new Float32Array(10).fill(1.5).subarray(2);
  const text = Buffer.from('pooled');
  const neighbour = Buffer.from('neighbour');
  const out: number[][] = [];
  /** @parallelFor */
  for (let i = 0; i < 6; i++) {
    const bits = new Uint32Array(floats.buffer, floats.byteOffset, floats.length);
    bits[i] += 1 << 23;
    new Uint8Array(text.buffer, text.byteOffset)[i] -= 32;
    out[i] = [floats.byteOffset, floats.buffer.byteLength];
  }
  return [floats, out, `${text} ${neighbour}`];
});

check('views made in the loop stay views of the original', () => {
  const pixels = Uint8Array.from(range(12));
  const inShared = shared(Float64Array, range(4));
  const rows: (Uint8Array | Float64Array)[][] = [];
  /** @parallelFor */
  for (let y = 0; y < 4; y++)
    rows[y] = [pixels.subarray(y * 3, y * 3 + 3), pixels.slice(y, y + 1), inShared.subarray(y)];
  pixels.fill(9);
  inShared.fill(7);
  return [rows, rows[3][0].buffer === pixels.buffer, rows[3][0].byteOffset];
});

check('structuredClone of a captured array is a copy', () => {
  const template = { weights: new Float64Array(2) };
  const out = new Float64Array(8);
  /** @parallelFor */
  for (let i = 0; i < 8; i++) {
    const copy = structuredClone(template);
    copy.weights[0] += i + 1;
    out[i] = copy.weights[0];
  }
  return [out, template];
});

check('rows of typed arrays, replaced and written', () => {
  const rows = range(6).map(() => new Int16Array(2));
  const first = rows[0];
  /** @parallelFor */
  for (let i = 0; i < 6; i++) {
    if (i % 2) rows[i] = Int16Array.of(i, i, i);
    else rows[i][1] = -i - 1;
  }
  return [rows, rows[0] === first];
});

check('ordinary arrays: growth, holes, odd numbers and other types', () => {
  const grown: number[] = [];
  const mixed: unknown[] = [1, 2, 3, 4, 5, 6];
  const sparse = new Array<undefined | number>(6);
  /** @parallelFor schedule(static, 1) */
  for (let i = 0; i < 6; i++) {
    if (i !== 2) grown[i * 2] = i / 2;
    mixed[i] = [NaN, -0, null, 10n, 'six', true][i];
    if (i % 2) sparse[i] = undefined;
  }
  return [grown, mixed, sparse];
});

check('any cloneable result, with identity and cycles', () => {
  const common = { name: 'common' };
  const out: { self?: unknown; common?: object }[] = [];
  /** @parallelFor */
  for (let i = 0; i < 3; i++) {
    const result: Record<string, unknown> = Object.assign(Object.create(i === 1 ? null : Object.prototype), {
      common,
      map: new Map([[i, new Set([common])]]),
      when: new Date(i),
      pattern: /a+/gi,
      match: /(?<digit>\d)/.exec(`n${i}`),
      frozen: Object.freeze([i]),
      url: new URL(`https://example.com/${i}`).pathname,
    });
    out[i] = result.self = result;
  }
  return [out, out[2].common === common, out[2].self === out[2], Object.isFrozen((out[2] as { frozen: [] }).frozen)];
});

check('fields of elements: nested, added, deleted, and own collections', () => {
  type Item = { at: { x: number }; tags: string[]; seen: Map<number, number>; old?: number; fresh?: object };
  const items: Item[] = range(4).map((x) => ({ at: { x }, tags: ['b', 'a'], seen: new Map(), old: 1 }));
  const place = items[0].at;
  /** @parallelFor */
  for (let i = 0; i < 4; i++) {
    const item = items[i];
    item.at.x *= 10;
    item.fresh = { i };
    delete item.old;
    if (i % 2) item.tags.push(`${i}`);
    else item.tags.pop();
    item.tags.sort();
    item.seen.set(i, i);
  }
  return [items, items[0].at === place];
});

check('keys that are no indexes, on short and long arrays', () =>
  [2, 100].map((length) => {
    const array = Object.assign(new Array<number>(length).fill(1), { [-9]: 5 });
    /** @parallelFor schedule(static) */
    for (let i = 0; i < 6; i++) array[(i - 4) / 2] = i + array[-9];
    return Object.entries(array).sort();
  }),
);

check('freezing, the order of keys, and the values of a map', () => {
  const items = range(4).map((a) => ({ a, b: a }) as { a?: number; b: number });
  const byId = new Map(range(4).map((id) => [id, { value: 0 }]));
  const bytes = Uint8Array.from(range(4));
  const pieces: ArrayBufferLike[] = [];
  /** @parallelFor */
  for (let i = 0; i < 4; i++) {
    delete items[i].a;
    items[i].a = 5;
    if (i % 2) Object.freeze(items[i]);
    byId.get(i)!.value = i;
    pieces[i] = bytes.buffer.slice(i, i + 1);
  }
  return [items, items.map(Object.isFrozen), byId, pieces];
});

check('swapping elements keeps the objects', () => {
  const items = range(8).map((id) => ({ id }));
  const before = [...items];
  /** @parallelFor */
  for (let i = 0; i < 8; i += 2) [items[i], items[i + 1]] = [items[i + 1], items[i]];
  return items.map((item) => before.indexOf(item));
});

check('several iterations may set one flag alike', () => {
  const isPrime = new Array<boolean>(60).fill(true);
  const marks = new Array<number>(60).fill(0);
  /** @parallelFor schedule(static, 1) */
  for (let p = 2; p < 8; p++) {
    for (let multiple = 2 * p; multiple < 60; multiple += p) {
      isPrime[multiple] = false;
      marks[multiple] = 1;
    }
  }
  return [isPrime, marks];
});

check('maps with object keys, getters, symbols and dictionaries', () => {
  const keys = range(4).map((id) => ({ id }));
  const byKey = new Map(keys.map((key) => [key, { weight: key.id * 2 }]));
  const tag = Symbol('tag');
  const settings = {
    base: 3,
    [tag]: { level: 5 },
    get derived() {
      return this.base * 2;
    },
  };
  const byName: Record<string, { size: number }> = { n0: { size: 1 }, n1: { size: 2 } };
  const byNumber: Record<number, number[]> = { 0: [5], 1: [6] };
  const out = new Float64Array(4);
  /** @parallelFor */
  for (let i = 0; i < 4; i++) {
    out[i] =
      byKey.get(keys[i])!.weight +
      settings.derived +
      settings[tag].level +
      byName[`n${i & 1}`].size +
      byNumber[i & 1][0];
  }
  return out;
});

check('reflection sees every field', () => {
  const record = { id: 1, inner: { list: [1, { deep: true }] } };
  const out: unknown[] = [];
  /** @parallelFor */
  for (let i = 0; i < 3; i++) out[i] = [JSON.stringify(record), { ...record, i }, Object.entries(record).length];
  return out;
});

check('a long chain needs no stack', () => {
  type Link = { next?: Link };
  let head: Link = {};
  for (let i = 0; i < 50_000; i++) head = { next: head };
  const lengths = new Int32Array(2);
  /** @parallelFor */
  for (let i = 0; i < 2; i++) for (let link: Link | undefined = head; link; link = link.next) lengths[i]++;
  return lengths;
});

check('a frozen element throws as in the serial loop', () => {
  const items = range(4).map((x) => (x === 3 ? Object.freeze({ x }) : { x })) as { x: number }[];
  /** @parallelFor */
  for (let i = 0; i < 4; i++) items[i].x++;
});

check(
  'a WeakMap',
  () => {
    const keys = range(3).map((id) => ({ id }));
    const weights = new WeakMap(keys.map((key) => [key, key.id]));
    const out = new Int32Array(3);
    /** @parallelFor */
    for (let i = 0; i < 3; i++) out[i] = weights.get(keys[i])!;
    return out;
  },
  /`weights` is a WeakMap/,
);

check(
  'a Proxy',
  () => {
    const squares = new Proxy<number[]>([], { get: (_, key) => Number(key) ** 2 });
    const out = new Int32Array(4);
    /** @parallelFor */
    for (let i = 0; i < 4; i++) out[i] = squares[i];
    return out;
  },
  /`squares` is a Proxy/,
);

check(
  'a variable that is not initialised yet',
  () => {
    const out = new Int32Array(4);
    const fill = () => {
      /** @parallelFor */
      for (let i = 0; i < 4; i++) out[i] = i > 10 ? later : i;
    };
    fill();
    const later = 1;
    return out;
  },
  /not initialised/,
);

import assert from 'node:assert';
import * as path from 'node:path';
import querystring from 'node:querystring';
import kit from 'cjs-kit';
import half, { Counter, cube, deepSum, KitError } from 'esm-kit';
import { getThreadNum, inParallel, parallelFor } from 'tsomp';
import { check, range } from './lib/check.js';
import square, * as maths from './lib/maths.js';
import { Colour, hasher, makeScaler, offset, Sign } from './lib/maths.js';
import Nameless from './lib/nameless.js';
import { Disc, Figure, Square, type Shape } from './lib/shapes.js';

// eslint-disable-next-line @typescript-eslint/no-namespace
namespace Geometry {
  export const SCALE = 3;
  export function stretch(x: number): number {
    return x * SCALE;
  }
}

check('imports of every kind see the current state', () =>
  [1, 50].map((value) => {
    maths.setOffset(value);
    const out: unknown[] = [];
    /** @parallelFor */
    for (let i = 0; i < 6; i++) {
      const colour = maths.isEven(i) ? Colour.Red : maths.Colour.Blue;
      out[i] = { offset, value: square(i) * Sign.Minus + maths.offset, colour, far: Geometry.stretch(i) };
    }
    return out;
  }),
);

check('closures from a factory, a table and a variable', () => {
  const [double, triple] = [makeScaler(2), makeScaler(3)];
  const table = { add: (x: number) => x + 1, twice(x: number) { return this.add(x) * 2; } }; // prettier-ignore
  const steps = [Math.abs, (x: number) => -x, double];
  const { sqrt } = Math;
  let chosen = triple;
  if (offset > 0) chosen = (x) => x - 1;
  const out = new Float64Array(9);
  /** @parallelFor */
  for (let i = 0; i < 9; i++) out[i] = double(i) + triple(i) + table.twice(i) + steps[i % 3](i) + sqrt(i) + chosen(i);
  return [out, double.name, table.add.name];
});

check('methods by interface, getters, statics and private members', () => {
  const shapes: Shape[] = range(6).map((i) => (i % 2 ? new Square(i) : new Disc(i)));
  shapes.push({ label: 'literal', area: () => 42 });
  Figure.unit = 2;
  Figure.setMade(100);
  const out: string[] = [];
  /** @parallelFor */
  for (let i = 0; i < shapes.length; i++) {
    const shape = shapes[i];
    out[i] = `${shape} ${shape.area()} ${shape instanceof Figure && shape.scaled} ${shape.constructor.name}`;
  }
  return out;
});

check('new instances come back with their private members', () => {
  let constructed = 0;
  class Stamp {
    #id = ++constructed;
    get id() {
      return this.#id;
    }
  }
  const stamp = new Stamp();
  const made: Square[] = new Array(5);
  const kept = range(5).map((i) => new Square(i));
  /** @parallelFor */
  for (let i = 0; i < 5; i++) {
    made[i] = new Square(i + stamp.id);
    kept[i].grow(i);
  }
  return [made, made.map((one) => one.area()), kept.map((one) => one.area()), made[4] instanceof Square, constructed];
});

class Simulation {
  readonly socket = { write: process.stdout.write.bind(process.stdout), pending: new Promise(() => {}) };
  #weights = new Float64Array(8).fill(0.5);
  private readonly damp = (x: number): number => x * this.#weights[0];
  readonly cells = new Float64Array(8).fill(4);

  report(): void {
    this.socket.write('never');
  }

  @parallelFor({ schedule: 'dynamic', if: 'this.#weights.length > 1' })
  step(): void {
    for (let i = 0; i < this.cells.length; i++) this.cells[i] = this.damp(this.cells[i] + i) + this.#weights[i];
  }
}
check('`this` may hold what cannot cross, if the loop leaves it alone', () => {
  const simulation = new Simulation();
  simulation.step();
  return simulation.cells;
});

check('generators, iterators and a mixin', () => {
  function* upTo(n: number) {
    for (let i = 0; i < n; i++) yield i;
  }
  class Pair {
    constructor(readonly a: number) {}
    *[Symbol.iterator]() {
      yield this.a;
      yield -this.a;
    }
  }
  const loud = (Base: typeof Pair) =>
    class extends Base {
      shout() {
        return `${this.a}!`;
      }
    };
  const Loud = loud(Pair);
  const sample = new Loud(9);
  const out: string[] = [];
  /** @parallelFor */
  for (let i = 0; i < 4; i++) out[i] = [...upTo(i), ...new Pair(i), ...sample, sample.shout()].join();
  return out;
});

check('a generic mixin, a nameless class, a static `this` and an inherited toJSON', () => {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- TypeScript demands it of a mixin
  const tagged = <Base extends new (...args: any[]) => object>(base: Base) =>
    class extends base {
      tag() {
        return 7;
      }
    };
  class Plain {}
  class Printed extends Plain {
    toJSON() {
      return 'printed';
    }
  }
  const [mixed, printed] = [new (tagged(Plain))(), new Printed() as Plain];
  class Table {
    static factor = 3;
    static fill(out: unknown[]) {
      /** @parallelFor */
      for (let i = 0; i < 3; i++)
        out[i] = [this.factor * new Nameless().twice(i), mixed.tag(), JSON.stringify(printed)];
      return out;
    }
  }
  return [Table.fill([]), Nameless.name];
});

let squares: number[] | undefined;
function squareOf(n: number): number {
  if (!squares) squares = range(10).map((k) => k * k);
  return squares[n];
}
function tabulate(): unknown {
  const out = new Int32Array(10);
  /** @parallelFor */
  for (let i = 0; i < 10; i++) out[i] = squareOf(i);
  return [out, squares];
}
check('a cache that is still empty', tabulate, /`squareOf` sets an outer variable on first use/);
check('a cache that is filled', tabulate);

check(
  'a module that the program has configured',
  () => {
    querystring.escape = (text) => text.toUpperCase();
    const out: string[] = [];
    /** @parallelFor */
    for (let i = 0; i < 3; i++) out[i] = querystring.stringify({ key: i });
    return out;
  },
  /without the effect of `querystring.escape`/,
);

check('built-ins, packages and the library', () => {
  const encoder = new TextEncoder();
  const nested = { a: { b: 1, c: [2, 3] } };
  const out: unknown[] = [];
  /** @parallelFor */
  for (let i = 0; i < 4; i++) {
    const digest = hasher('sha1')
      .update(encoder.encode(`é${i}`))
      .digest('hex');
    out[i] = [digest, path.posix.join('a', `${i}`), cube(i), half(i), kit.shift(i), deepSum(nested)];
    assert(getThreadNum() === 0 || inParallel());
  }
  return out;
});

check('errors keep their class, fields and cause', () => {
  class Coded extends TypeError {
    #secret = 'kept';
    override name = 'Coded';
    get secret() {
      return this.#secret;
    }
  }
  const input = { id: 1 };
  const throwers = range(6).map((kind) => {
    try {
      /** @parallelFor schedule(static) */
      for (let i = 0; i < 10; i++) {
        if (i < 8) continue;
        if (kind === 0) throw Object.assign(new Coded(`at ${i}`, { cause: new RangeError('why') }), { input });
        if (kind === 1) throw new KitError('from the kit');
        if (kind === 2) assert.strictEqual(i, 0);
        if (kind === 3) throw { plain: i };
        if (kind === 4) Buffer.alloc(1).readInt32LE(i);
        if (kind === 5) throw undefined;
      }
    } catch (error) {
      return error;
    }
    return 'nothing thrown';
  }) as [Coded & { input: object }, Error, Error, object, Error & { code: string }, undefined];
  const [coded, ofKit, assertion, plain, ofNode, nothing] = throwers;
  return [
    [coded instanceof Coded, String(coded), coded.secret, String(coded.cause), coded.input === input],
    [ofKit instanceof KitError, assertion instanceof assert.AssertionError, plain, nothing],
    [ofNode instanceof RangeError, ofNode.code, ofNode.message],
  ];
});

check('logs come in the order of the iterations', () => {
  const figure = new Square(2);
  /** @parallelFor schedule(dynamic) */
  for (let i = 0; i < 12; i++) {
    console.log('row %d', i, { figure });
    if (i % 5 === 0) process.stdout.write(`raw ${i}\n`);
    if (i === 7) console.table([{ i }]);
    if (i % 4 === 0) console.count('fours');
  }
});

check(
  'a closure with state',
  () => {
    const makeRandom = (seed: number) => () => (seed = (seed * 17 + 5) % 101);
    const random = makeRandom(1);
    const out = new Int32Array(10);
    /** @parallelFor */
    for (let i = 0; i < 10; i++) out[i] = random();
    return out;
  },
  /`random`.*assigns `seed`/,
);

check(
  'an instance from a package',
  () => {
    const holder = { counter: new Counter() };
    const out = new Int32Array(10);
    /** @parallelFor */
    for (let i = 0; i < 10; i++) out[i] = holder.counter.next();
    return out;
  },
  /`holder\.counter` is an instance of Counter/,
);

check(
  'a bound function',
  () => {
    const larger = Math.max.bind(null, 3);
    const out = new Int32Array(6);
    /** @parallelFor */
    for (let i = 0; i < 6; i++) out[i] = larger(i);
    return out;
  },
  /`larger` is a function/,
);

check(
  'closures as results',
  () => {
    const getters: (() => number)[] = [];
    /** @parallelFor */
    for (let i = 0; i < 4; i++) getters[i] = () => i;
    return getters.map((get) => get());
  },
  /stores a new function in `getters`/,
);

check(
  'closures as results that the compiler cannot see',
  () => {
    const wrap = (i: number): unknown => ({ get: () => i });
    const boxes: unknown[] = [];
    /** @parallelFor */
    for (let i = 0; i < 4; i++) boxes[i] = wrap(i);
    return boxes.map((box) => (box as { get(): number }).get());
  },
  /function made on another thread/,
);

check(
  'a patched built-in',
  () => {
    const { random } = Math;
    Math.random = () => 0.25;
    const out = new Float64Array(4);
    /** @parallelFor */
    for (let i = 0; i < 4; i++) out[i] = Math.random() * i;
    Math.random = random;
    return out;
  },
  /Math\.random/,
);

check(
  'work left for later',
  () => {
    /** @parallelFor */
    for (let i = 0; i < 3; i++) void Promise.resolve(i).then((value) => console.log('later', value));
  },
  /asynchronous/,
);

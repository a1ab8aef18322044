// Generates an application to compile: feature modules with types, classes, generics and async code, which import
// one another. Every tenth has a parallel loop that calls a helper in another file.

const FOLDER_SIZE = 25;

const pathOf = (n) => `area${Math.floor(n / FOLDER_SIZE)}/feature${n}`;

function loopSource(n, parent) {
  const reduces = n % 20 === 5;
  return `
export function score${n}(values: Float64Array, bias: number): number {
  ${reduces ? 'let sum = 0;' : 'const scores = new Float64Array(values.length);'}
  /** @parallelFor${reduces ? ' reduction(+: sum)' : ''} */
  for (let i = 0; i < values.length; i++) {
    const weighted = weigh${parent}(values[i], bias) + weigh${n}(i, bias);
    ${reduces ? 'sum +=' : 'scores[i] ='} Math.min(weighted, LIMITS.ceiling);
  }
  return ${reduces ? 'sum' : 'scores.reduce((sum, score) => sum + score, 0)'};
}
`;
}

function featureSource(n) {
  const parent = n >> 1;
  const hasLoop = n % 10 === 5;
  const imports = n === 0 ? '' : `import { type Order${parent}, weigh${parent} } from '../${pathOf(parent)}.js';\n`;
  return `import { EventEmitter } from 'node:events';
${imports}
const LIMITS = { ceiling: ${500 + n}, retries: 3 } as const;

/** An order as it is stored. */
export interface Order${n} {
  readonly id: string;
  status: 'draft' | 'paid' | 'shipped';
  lines: { sku: string; quantity: number; price: number }[];
  origin?: Pick<Order${parent}, 'id' | 'status'>;
}

export type Outcome${n}<T> = { ok: true; value: T } | { ok: false; reason: string };

/**
 * Weighs an amount for ranking.
 * @param amount - a whole number of cents
 */
export function weigh${n}(amount: number, bias: number): number {
  return (amount * ${(n % 7) + 2} + bias) % 1009;
}

export class Store${n}<T extends Order${n}> extends EventEmitter {
  readonly #orders = new Map<string, T>();

  save(order: T): Outcome${n}<T> {
    if (order.lines.length === 0) return { ok: false, reason: \`Order \${order.id} is empty\` };
    this.#orders.set(order.id, order);
    this.emit('saved', order.id);
    return { ok: true, value: order };
  }

  totals(): Partial<Record<T['status'], number>> {
    const totals: Partial<Record<T['status'], number>> = {};
    for (const order of this.#orders.values()) {
      const status: T['status'] = order.status;
      const amount = order.lines.map((line) => line.quantity * line.price).reduce((a, b) => a + b, 0);
      totals[status] = (totals[status] ?? 0) + weigh${parent}(amount, ${n});
    }
    return totals;
  }

  async refresh(id: string, load: (id: string) => Promise<T>): Promise<Outcome${n}<T>> {
    for (let attempt = 0; attempt < LIMITS.retries; attempt++) {
      try {
        return this.save(await load(id));
      } catch (error) {
        this.emit('retry', error instanceof Error ? error.message : String(error));
      }
    }
    return { ok: false, reason: 'unreachable' };
  }
}
${hasLoop ? loopSource(n, parent) : ''}
export function report${n}(): number {
  const store = new Store${n}<Order${n}>();
  store.save({ id: 'a${n}', status: 'paid', lines: [{ sku: 'x', quantity: 2, price: ${n + 1} }] });
  const paid = store.totals().paid ?? 0;
  return ${hasLoop ? `score${n}(new Float64Array(64).fill(${n}), paid)` : 'paid'};
}
`;
}

function mainSource(features) {
  return `import { stats } from 'tsomp';
${features.map((n) => `import { report${n} } from './${pathOf(n)}.js';`).join('\n')}

const reports: (() => number)[] = [${features.map((n) => `report${n}`).join(', ')}];
const total = reports.reduce((sum, report) => sum + report(), 0);
console.log(JSON.stringify({ total, regions: stats().regions }));
`;
}

/** Returns `count` files as [path, text] pairs. */
export function generateProject(count) {
  const features = Array.from({ length: count - 1 }, (_, n) => n);
  return [...features.map((n) => [`${pathOf(n)}.ts`, featureSource(n)]), ['main.ts', mainSource(features)]];
}

import { randomSource } from '../../../samples/lib/random.js';
import { digest } from '../../lib/digest.js';
import { PutOption } from './option.js';
import { treePrice } from './pricing.js';

type Data = ReturnType<typeof create>;

export function create({ count, steps }: { count: number; steps: number }) {
  const random = randomSource(1);
  const items = Array.from({ length: count }, () => new PutOption(80 + 40 * random(), 100, 0.25 + random()));
  return { items, steps };
}

export function run({ items, steps }: Data): void {
  /** @parallelFor */
  for (let i = 0; i < items.length; i++) items[i].price = treePrice(items[i], steps);
}

export const reset = ({ items }: Data) => items.forEach((item) => (item.price = 0));
export const checksum = ({ items }: Data) => digest(Float64Array.from(items, (item) => item.price));

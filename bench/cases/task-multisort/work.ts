import { multisort, randomIntegers } from '../../../samples/multisort/multisort.js';
import { digest } from '../../lib/digest.js';

type Data = ReturnType<typeof create>;

export const create = ({ count }: { count: number }) => ({
  unsorted: randomIntegers(count),
  values: new Int32Array(count),
});
export const reset = ({ values, unsorted }: Data) => values.set(unsorted);
export const run = ({ values }: Data) => multisort(values);
export const checksum = ({ values }: Data) => digest(values);

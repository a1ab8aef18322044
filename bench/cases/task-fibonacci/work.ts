import { fibonacci } from '../../../samples/fibonacci/fibonacci.js';

type Data = ReturnType<typeof create>;

export const create = ({ n }: { n: number }) => ({ n, value: 0 });
export const run = (data: Data) => (data.value = fibonacci(data.n));
export const checksum = ({ value }: Data) => value;

import { countQueens } from '../../../samples/queens/queens.js';

type Data = ReturnType<typeof create>;

export const create = ({ n }: { n: number }) => ({ n, solutions: 0 });
export const run = (data: Data) => (data.solutions = countQueens(data.n));
export const checksum = ({ solutions }: Data) => solutions;

import { alignmentScore, randomSequence } from '../../../samples/smith-waterman/smith-waterman.js';

type Data = ReturnType<typeof create>;

export function create({ length, tile }: { length: number; tile: number }) {
  return { a: randomSequence(length, 1), b: randomSequence(length, 2), tile, score: 0 };
}

export const run = (data: Data) => (data.score = alignmentScore(data.a, data.b, data.tile));
export const checksum = ({ score }: Data) => score;

import { computeBound } from '../../harness/rows.mjs';

export default { size: { count: 12_000 }, smoke: { count: 300 }, rows: computeBound('Triangular n-body') };

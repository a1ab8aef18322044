import { shared } from 'tsomp';
import { churn, type Data } from './work.js';

export { checksum, create } from './work.js';
export const run = (data: Data) => churn(data, (length) => shared(Float64Array, length));

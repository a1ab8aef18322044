import { pathToFileURL } from 'node:url';
import { Piscina } from 'piscina';

const { peer, data } = Piscina.workerData;
const { kernel } = await import(pathToFileURL(peer));

export default (task) => kernel(data, task);

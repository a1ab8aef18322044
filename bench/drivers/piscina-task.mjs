import { pathToFileURL } from 'node:url';
import { Piscina } from 'piscina';
import { partOf } from './chunks.mjs';

const part = partOf(await import(pathToFileURL(Piscina.workerData.peer)), Piscina.workerData);

export default ({ thread, call }) => part(thread, call);

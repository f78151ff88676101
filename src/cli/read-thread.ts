import { parentPort } from 'node:worker_threads';
import { expose } from 'comlink';
import nodeEndpoint from 'comlink/dist/umd/node-adapter.js';
import { DECODERS } from '../formats/tables/decoders.ts';

expose(DECODERS, nodeEndpoint(parentPort!));

import { parentPort } from 'node:worker_threads';
import { expose } from 'comlink';
import nodeEndpoint from 'comlink/dist/umd/node-adapter.js';
import { SplitFitter } from '../lab/experiment.ts';

expose(new SplitFitter(), nodeEndpoint(parentPort!));

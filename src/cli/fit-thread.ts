import { parentPort } from 'node:worker_threads';
import { expose } from 'comlink';
import nodeEndpoint from 'comlink/dist/umd/node-adapter.js';
import { SplitFitter } from '../benches/click-models/experiment.ts';
import { collectGarbage } from './garbage.ts';

// Before each task, as listeners are called in their order.
parentPort!.on('message', collectGarbage);
expose(new SplitFitter(), nodeEndpoint(parentPort!));

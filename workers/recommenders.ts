import { expose } from 'comlink';
import { sampleInteractions } from '../src/recommenders/data/sample.ts';
import { openFiles } from '../src/recommenders/open.ts';
import { recommend } from '../src/recommenders/recommend.ts';
import { modelJson } from '../src/recommenders/saved-model.ts';
import { trainer } from '../src/recommenders/trainer.ts';

const api = { ...trainer, sampleInteractions, openFiles, recommend, modelJson };

export type RecommendersApi = typeof api;

expose(api);

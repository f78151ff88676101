import { expose } from 'comlink';
import { sampleInteractions } from '../src/benches/recommenders/data/sample.ts';
import { openFiles } from '../src/benches/recommenders/open.ts';
import { recommend } from '../src/benches/recommenders/recommend.ts';
import { modelJson } from '../src/benches/recommenders/saved-model.ts';
import { trainer } from '../src/benches/recommenders/trainer.ts';

const api = { ...trainer, sampleInteractions, openFiles, recommend, modelJson };

export type RecommendersApi = typeof api;

expose(api);

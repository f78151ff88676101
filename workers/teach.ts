import { expose } from 'comlink';
import { runLesson } from '../src/benches/click-models/teach/lessons/index.ts';
import { watchFit } from '../src/benches/click-models/teach/watch.ts';
import { errorBySize, studyWorld, winnerMatrix } from '../src/benches/click-models/teach/worlds.ts';

const api = { runLesson, watchFit, studyWorld, errorBySize, winnerMatrix };

export type TeachApi = typeof api;

expose(api);

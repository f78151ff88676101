import { expose } from 'comlink';
import { runLesson } from '../src/teach/lessons/index.ts';
import { watchFit } from '../src/teach/watch.ts';
import { errorBySize, studyWorld, winnerMatrix } from '../src/teach/worlds.ts';

const api = { runLesson, watchFit, studyWorld, errorBySize, winnerMatrix };

export type TeachApi = typeof api;

expose(api);

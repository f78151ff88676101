import { expose } from 'comlink';
import { summariseLists, writeLists } from '../src/benches/click-models/workbench/own-lists.ts';

const api = { summariseLists, writeLists };

export type ListsApi = typeof api;

expose(api);

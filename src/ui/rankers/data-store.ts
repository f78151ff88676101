import type { Remote } from 'comlink';
import type { ReadOptions, TablePreview } from '../../formats/options.ts';
import type { Dataset } from '../../rankers/data/dataset.ts';
import { groupFiles, type DataFile } from '../../rankers/data/files.ts';
import type { Ranker } from '../../rankers/saved-ranker.ts';
import type { RankersService } from '../../rankers/service.ts';
import { messageOf } from '../../util/errors.ts';
import { Store } from '../kit/store.ts';
import { isCancelled, runInWorker } from '../kit/workers.ts';
import { rankersWorker } from './worker.ts';

interface DataState {
  data?: Dataset;
  /** What `data` was read from; none for the sample. */
  files: DataFile<File>[];
  options: ReadOptions;
  /** A table that waits for the user to name its columns. */
  mapping?: { files: DataFile<File>[]; options: ReadOptions; table: TablePreview };
  /** Saved rankers that were opened again. */
  saved: { name: string; ranker: Ranker }[];
  isReading: boolean;
  error?: string;
}

export const dataStore = new Store<DataState>({ files: [], options: {}, saved: [], isReading: false });

let reading = new AbortController();

/** A failure keeps what was loaded, and only the newest request lands. */
async function load(task: (api: Remote<RankersService>) => Promise<Partial<DataState>>): Promise<void> {
  reading.abort();
  reading = new AbortController();
  dataStore.set({ isReading: true, error: undefined, mapping: undefined });
  try {
    dataStore.set({ ...(await runInWorker(rankersWorker(), reading.signal, task)), isReading: false });
  } catch (error) {
    if (!isCancelled(error)) dataStore.set({ error: messageOf(error), isReading: false });
  }
}

async function read(
  api: Remote<RankersService>,
  files: DataFile<File>[],
  options: ReadOptions,
): Promise<Partial<DataState>> {
  const outcome = await api.read(files, options);
  return 'data' in outcome ? { ...outcome, files, options } : { mapping: { ...outcome, files, options } };
}

export function cancelReading(): void {
  reading.abort();
  dataStore.set({ isReading: false });
}

export function openSample(): Promise<void> {
  return load(async (api) => ({ data: await api.sample(), files: [] }));
}

export function openDataFiles(files: DataFile<File>[], options: ReadOptions): Promise<void> {
  return load((api) => read(api, files, options));
}

/** Saved rankers join the comparison, and other files replace the data. */
export function openFiles(all: File[]): Promise<void> {
  return load(async (api) => {
    const visible = all.filter(({ name }) => !name.startsWith('.'));
    const rankers = await api.readRankers(visible);
    const opened = rankers.flatMap((ranker, index) => (ranker ? { name: visible[index].name, ranker } : []));
    const earlier = dataStore.state.saved.filter(({ name }) => opened.every((one) => one.name !== name));
    const saved = [...earlier, ...opened];
    const others = visible.filter((_, index) => !rankers[index]);
    if (opened.length && !others.length) return { saved, data: dataStore.state.data ?? (await api.sample()) };
    return { saved, ...(await read(api, groupFiles(others), {})) };
  });
}

export function addTestFiles(added: File[]): Promise<void> {
  return load(async (api) => {
    const tests = groupFiles(added).map((file) => ({ ...file, part: 'test' as const }));
    return read(api, [...dataStore.state.files, ...tests], dataStore.state.options);
  });
}

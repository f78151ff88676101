import type { Remote } from 'comlink';
import type { ReadOptions, TablePreview } from '../../formats/options.ts';
import type { Dataset } from '../../benches/rankers/data/dataset.ts';
import { groupFiles, type DataFile } from '../../benches/rankers/data/files.ts';
import type { Ranker } from '../../benches/rankers/saved-ranker.ts';
import type { RankersService } from '../../benches/rankers/service.ts';
import { messageOf } from '../../util/errors.ts';
import { Keeper } from '../kit/keeper.ts';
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
  saved: { name: string; file: File; ranker: Ranker }[];
  isReading: boolean;
  error?: string;
}

export const dataStore = new Store<DataState>({ files: [], options: {}, saved: [], isReading: false });

/** What the browser's store keeps of the bench. */
interface RankersWork extends Pick<DataState, 'files' | 'options'> {
  rankers: File[];
}

export const keeper = new Keeper<RankersWork>({
  id: 'rankers',
  open: ({ files, options, rankers }) =>
    load(async (api) => ({
      saved: await rankersAmong(api, rankers),
      ...(files.length ? await read(api, files, options) : await sample(api)),
    })),
  async settle() {
    if (!dataStore.state.data && !dataStore.state.isReading) await load(sample, true);
  },
});

function keepWork(isStandIn = false): void {
  const { data, files, options, saved } = dataStore.state;
  const contents = { files, options, rankers: saved.map(({ file }) => file) };
  const [name, own] = files.length ? [data!.name, files.map(({ file }) => file)] : [saved[0]?.name, contents.rankers];
  keeper.show(own.length ? { name, contents, identity: [own, contents] } : undefined, isStandIn);
}

let reading = new AbortController();

/** A failure keeps what was loaded, and only the newest request lands. */
async function load(
  task: (api: Remote<RankersService>) => Promise<Partial<DataState>>,
  isStandIn = false,
): Promise<void> {
  keeper.claim();
  reading.abort();
  reading = new AbortController();
  dataStore.set({ isReading: true, error: undefined, mapping: undefined });
  try {
    const patch = await runInWorker(rankersWorker(), reading.signal, task);
    dataStore.set({ ...patch, isReading: false });
    if (patch.data) keepWork(isStandIn);
  } catch (error) {
    if (!isCancelled(error)) dataStore.set({ error: messageOf(error), isReading: false });
  }
}

async function sample(api: Remote<RankersService>): Promise<Partial<DataState>> {
  return { data: await api.sample(), files: [], options: {} };
}

async function rankersAmong(api: Remote<RankersService>, files: File[]): Promise<DataState['saved']> {
  const rankers = await api.readRankers(files);
  return files.flatMap((file, index) => (rankers[index] ? { name: file.name, file, ranker: rankers[index] } : []));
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
  return load(sample);
}

export function openDataFiles(files: DataFile<File>[], options: ReadOptions): Promise<void> {
  return load((api) => read(api, files, options));
}

/** Saved rankers join the comparison, and other files replace the data. */
export function openFiles(all: File[]): Promise<void> {
  return load(async (api) => {
    const visible = all.filter(({ name }) => !name.startsWith('.'));
    const opened = await rankersAmong(api, visible);
    const earlier = dataStore.state.saved.filter(({ name }) => opened.every((one) => one.name !== name));
    const saved = [...earlier, ...opened];
    const others = visible.filter((file) => opened.every((one) => one.file !== file));
    if (opened.length && !others.length) return { saved, data: dataStore.state.data ?? (await api.sample()) };
    return { saved, ...(await read(api, groupFiles(others), {})) };
  });
}

export function closeRanker(name: string): void {
  dataStore.set({ saved: dataStore.state.saved.filter((one) => one.name !== name) });
  keepWork();
}

export function addTestFiles(added: File[]): Promise<void> {
  return load(async (api) => {
    const tests = groupFiles(added).map((file) => ({ ...file, part: 'test' as const }));
    return read(api, [...dataStore.state.files, ...tests], dataStore.state.options);
  });
}

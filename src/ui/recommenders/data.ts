import type { Interactions } from '../../recommenders/data/interactions.ts';
import type { TrainedModel } from '../../recommenders/train.ts';
import { messageOf } from '../../util/errors.ts';
import { ask, lab, nameOf } from '../clicks/state/lab.ts';
import { setHashValues, valuesInHash } from '../kit/hash-fields.ts';
import { readHash } from '../kit/hash.ts';
import { Store } from '../kit/store.ts';
import { keepRuns } from './kept-runs.ts';
import { BENCH, READING } from './link.ts';
import { comparisons, inWorker, loops } from './work.ts';

export interface Loaded {
  data: Interactions;
  origin: 'sample' | 'files' | 'log';
  warnings: string[];
  readings: string[];
}

interface DataState {
  loaded?: Loaded;
  files: File[];
  /** Files that could not be read, though other settings may help. */
  refused?: File[];
  isLogRefused?: boolean;
  savedModel?: TrainedModel;
  isReading: boolean;
  error?: string;
}

export const dataStore = new Store<DataState>({ files: [], isReading: false });

let reading: AbortController | undefined;

export function cancelReading(): void {
  reading?.abort();
  dataStore.set({ isReading: false });
}

/** A failure keeps what was loaded. */
async function load(read: (signal: AbortSignal) => Promise<Partial<DataState>>): Promise<void> {
  reading?.abort();
  const { signal } = (reading = new AbortController());
  dataStore.set({ isReading: true, error: undefined, refused: undefined, isLogRefused: false });
  const patch = await read(signal).catch((error: unknown): Partial<DataState> => ({ error: messageOf(error) }));
  if (signal.aborted) return;
  if (patch.loaded) for (const work of [...Object.values(comparisons), ...Object.values(loops)]) work.clear();
  dataStore.set({ ...patch, isReading: false });
}

export function openSample(): Promise<void> {
  return load(async (signal) => {
    const data = await inWorker(signal, (api) => api.sampleInteractions());
    return { loaded: { data, origin: 'sample', warnings: [], readings: [] }, files: [] };
  });
}

export function openClickLog(): Promise<void> {
  return load(async () => {
    const name = nameOf(lab.state.log!.source);
    const options = valuesInHash(readHash(), READING).values;
    return ask((workbench) => workbench.interactions(name, options)).then(
      (data) => ({ loaded: { data, origin: 'log', warnings: [], readings: [] }, files: [] }),
      (error: unknown) => ({ error: messageOf(error), isLogRefused: true }),
    );
  });
}

export function openFiles(files: File[]): Promise<void> {
  return load(async (signal) => {
    const { loaded: current, files: earlier } = dataStore.state;
    // Real features would match the sample's ids by accident.
    const before = current?.origin === 'sample' ? undefined : current;
    const options = valuesInHash(readHash(), READING).values;
    try {
      const { loaded, model, runs } = await inWorker(signal, (api) => api.openFiles(files, options, before?.data));
      if (runs.length) await keepRuns(runs);
      if (!loaded) setHashValues(BENCH, { view: model ? 'recommend' : 'runs' });
      const saved = model && { savedModel: model };
      if (!loaded) return { ...saved };
      if (!loaded.isAddition) return { ...saved, loaded: { ...loaded, origin: 'files' }, files };
      const all = [...new Set([...earlier, ...files])];
      // Features are numbered together, so those of earlier files are read again with the new ones.
      const whole =
        all.length > files.length && (await inWorker(signal, (api) => api.openFiles(all, options, before!.data)));
      const { data } = whole ? whole.loaded! : loaded;
      const joined = (part: 'warnings' | 'readings'): string[] => [...new Set([...before![part], ...loaded[part]])];
      return {
        ...saved,
        loaded: { ...before!, data, warnings: joined('warnings'), readings: joined('readings') },
        files: all,
      };
    } catch (error) {
      return { error: messageOf(error), refused: files };
    }
  });
}

/** Reads the same source again, after a change in how to read it. */
export function readAgain(): void {
  const { loaded, files, refused, isLogRefused } = dataStore.state;
  if (refused) void openFiles(refused);
  else if ((isLogRefused || loaded?.origin === 'log') && lab.state.log) void openClickLog();
  else if (files.length) void openFiles(files);
}

import type { LogSource } from '../../benches/click-models/public.ts';
import type { Interactions } from '../../benches/recommenders/data/interactions.ts';
import { usedByName, type Use } from '../../benches/recommenders/data/options.ts';
import type { Opened } from '../../benches/recommenders/open.ts';
import type { TrainedModel } from '../../benches/recommenders/train.ts';
import { messageOf } from '../../util/errors.ts';
import { nameOf, withLog } from '../click-models/public.ts';
import { setHashValues, subscribeToValues, valuesInHash } from '../kit/hash-fields.ts';
import { readHash, setHash } from '../kit/hash.ts';
import { Keeper } from '../kit/keeper.ts';
import { Store } from '../kit/store.ts';
import { keepRuns } from './kept-runs.ts';
import { BENCH, READING } from './link.ts';
import { comparisons, inWorker, loops } from './work.ts';

type Reading = typeof READING.defaults;

export interface Loaded {
  data: Interactions;
  origin: 'sample' | 'files' | 'log';
  warnings: string[];
  readings: string[];
  /** The link's settings when it was read. */
  reading: Reading;
}

/** What the browser's store keeps of the bench. How the data is read stands in the link. */
interface RecommendersWork {
  /** The click log that the data was made of. */
  log?: LogSource;
  /** The tables, and beside a click log those of features. */
  files: File[];
  /** By file; absent if all are for training. */
  uses?: Use[];
  modelFile?: File;
}

interface DataState extends Omit<RecommendersWork, 'uses'> {
  loaded?: Loaded;
  /** What could not be read, though other settings may help. */
  refused?: File[];
  refusedLog?: LogSource;
  savedModel?: TrainedModel;
  isReading: boolean;
  error?: string;
}

export const dataStore = new Store<DataState>({ files: [], isReading: false });

const useByFile = new WeakMap<File, Use>();

export const purposeOf = (file: File): Use => useByFile.get(file) ?? 'training';

export const keeper = new Keeper<RecommendersWork>({
  id: 'recommenders',
  open: reopen,
  async settle() {
    if (!dataStore.state.loaded && !dataStore.state.isReading) await load(sample, true);
  },
});

function keepWork(isStandIn: boolean): void {
  const { loaded, log, files, modelFile } = dataStore.state;
  const uses = files.map(purposeOf);
  const contents = { log, files, modelFile, ...(uses.some((use) => use !== 'training') && { uses }) };
  const own = log && 'files' in log ? log.files : files;
  if (loaded && loaded.origin !== 'sample')
    keeper.show({ name: loaded.data.name, contents, identity: [own, contents] });
  else keeper.show(modelFile && { name: modelFile.name, contents, identity: [[modelFile], contents] }, isStandIn);
}

let isFollowing = false;

/** From the first call on, keeps the data in step with the link. */
export function followLink(): void {
  if (isFollowing) return;
  isFollowing = true;
  subscribeToValues(READING, () => keeper.isAskedForOther || readAgain());
  void keeper.start();
}

let running: AbortController | undefined;

export function cancelReading(): void {
  running?.abort();
  dataStore.set({ isReading: false });
}

type Task = (signal: AbortSignal, reading: Reading) => Promise<Partial<DataState>>;

/** What is being read, to be done again if the settings change meanwhile. */
let task: Task | undefined;

/** A failure keeps what was loaded. */
async function load(read: Task, isStandIn = false): Promise<void> {
  keeper.claim();
  running?.abort();
  const { signal } = (running = new AbortController());
  task = read;
  dataStore.set({ isReading: true, error: undefined, refused: undefined, refusedLog: undefined });
  const patch = await read(signal, valuesInHash(readHash(), READING).values).catch(
    (error: unknown): Partial<DataState> => ({
      error: messageOf(error),
    }),
  );
  if (signal.aborted) return;
  if (patch.loaded) for (const work of [...Object.values(comparisons), ...Object.values(loops)]) work.clear();
  dataStore.set({ ...patch, isReading: false });
  if (patch.loaded || patch.modelFile) keepWork(isStandIn);
}

const plain = (data: Interactions, origin: Loaded['origin'], reading: Reading): Partial<DataState> => ({
  loaded: { data, origin, warnings: [], readings: [], reading },
  files: [],
  log: undefined,
});

const sample: Task = async (signal, reading) =>
  plain(await inWorker(signal, (api) => api.sampleInteractions()), 'sample', reading);

async function readLog(log: LogSource, signal: AbortSignal, reading: Reading): Promise<Partial<DataState>> {
  try {
    const data = await withLog(log, signal, (workbench) => workbench.interactions(nameOf(log), reading));
    return { ...plain(data, 'log', reading), log };
  } catch (error) {
    return { error: messageOf(error), refusedLog: log };
  }
}

/** Features, test data and propensities join the data that is there `before`. */
async function readFiles(
  files: File[],
  before: Partial<DataState>,
  signal: AbortSignal,
  reading: Reading,
): Promise<Partial<DataState>> {
  // Real features would match the sample's ids by accident.
  const base = before.loaded?.origin === 'sample' ? undefined : before.loaded;
  const open = (some: File[]): Promise<Opened> =>
    inWorker(signal, (api) => api.openFiles(some, some.map(purposeOf), reading, base?.data));
  try {
    const { loaded, model, runs, tablesAt, modelAt } = await open(files);
    if (runs.length) await keepRuns(runs);
    const saved = model && { savedModel: model, modelFile: files[modelAt!] };
    if (!loaded) return { ...saved };
    const tables = tablesAt.map((at) => files[at]);
    if (!loaded.isAddition)
      return { ...saved, loaded: { ...loaded, origin: 'files', reading }, files: tables, log: undefined };
    const all = [...new Set([...before.files!, ...tables])];
    // Features are numbered together, so those of earlier files are read again with the new ones.
    const whole = all.length > tables.length ? (await open(all)).loaded! : loaded;
    return { ...saved, loaded: { ...base!, ...whole }, files: all };
  } catch (error) {
    return { error: messageOf(error), refused: files };
  }
}

function reopen({ log, files, uses, modelFile }: RecommendersWork): Promise<void> {
  uses?.forEach((use, at) => useByFile.set(files[at], use));
  return load(async (signal, reading) => {
    const first = log ? await readLog(log, signal, reading) : files.length ? {} : await sample(signal, reading);
    const rest = first.error
      ? {}
      : await readFiles([...files, ...(modelFile ? [modelFile] : [])], first, signal, reading);
    const { error, refused, refusedLog } = { ...first, ...rest };
    return error ? { error, refused, refusedLog } : { savedModel: undefined, modelFile: undefined, ...first, ...rest };
  });
}

export function openSample(): Promise<void> {
  return load(sample);
}

export function openClickLog(source: LogSource): Promise<void> {
  return load((signal, reading) => readLog(source, signal, reading));
}

/** Opens dropped files for what their names say, or for one use. */
export function openFiles(files: File[], use?: Use): Promise<void> {
  const { loaded } = dataStore.state;
  const uses = files.map(({ name }) => use ?? usedByName(name));
  const canTrain = use || uses.includes('training') || (loaded && loaded.origin !== 'sample');
  files.forEach((file, at) => useByFile.set(file, canTrain ? uses[at] : 'training'));
  return loadFiles(files);
}

export function changeUse(file: File, use: Use): void {
  useByFile.set(file, use);
  readAgain();
}

function loadFiles(files: File[]): Promise<void> {
  return load(async (signal, reading) => {
    const patch = await readFiles(files, dataStore.state, signal, reading);
    if (patch.error || signal.aborted) return patch;
    if (patch.loaded || patch.savedModel) setHash({ 'rec-model': null, 'rec-user': null });
    if (patch.loaded) return patch;
    setHashValues(BENCH, { view: patch.savedModel ? 'recommend' : 'runs' });
    // They may have overtaken the first data.
    return dataStore.state.loaded ? patch : { ...(await sample(signal, reading)), ...patch };
  });
}

/** Reads the same source again, after a change in how to read it. */
export function readAgain(): void {
  const { loaded, isReading, refused, refusedLog, log, files, modelFile } = dataStore.state;
  if (isReading) void (task !== sample && load(task!));
  else if (refused) void loadFiles(refused);
  else if (refusedLog) void reopen({ log: refusedLog, files: refusedLog === log ? files : [], modelFile });
  else if (loaded && loaded.origin !== 'sample') void reopen({ log, files, modelFile });
}

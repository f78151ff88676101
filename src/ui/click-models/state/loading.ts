import { proxy } from 'comlink';
import type { ReadOptions } from '../../../formats/options.ts';
import type { FileSource, LogSource } from '../../../benches/click-models/workbench/source.ts';
import { messageOf } from '../../../util/errors.ts';
import { REDRAW_INTERVAL } from '../../kit/jobs.ts';
import { readHash, setHash } from '../../kit/hash.ts';
import { Keeper } from '../../kit/keeper.ts';
import { isCancelled, WorkerHandle } from '../../kit/workers.ts';
import { createWorkbench, type WorkbenchApi } from '../../kit/workbench.ts';
import { cancelFitting, fitAll } from './fitting.ts';
import { lab, nameOf, type LabState } from './lab.ts';
import { logIdOf, workOf, type ClickWork } from './work.ts';

export const keeper = new Keeper<ClickWork>({
  id: 'clicks',
  open: reopen,
  parameters: () => ({ sample: shownSample() }),
  async settle() {
    const sample = readHash().get('sample');
    if (sample && sample !== shownSample())
      await inNewWorker(nameOf({ sample }), (worker) => read(worker, { sample }, {}));
  },
});

function shownSample(): string | undefined {
  const source = lab.state.log?.source;
  return source && 'sample' in source ? source.sample : undefined;
}

function keepWork(isStandIn = false): void {
  keeper.show(workOf(lab.state), isStandIn);
}

/** These count a log's queries, results and regions, so they mean nothing on another. */
const PLACES_IN_LOG = { query: null, order: null, 'judge-region': null };

const LAST_SHARE = 0.98;

let opening: WorkerHandle<WorkbenchApi> | undefined;
/** The log that `opening` is reading, if it has got that far. */
let reading: LogSource | undefined;

/** Each log is read in a new worker, which replaces the old one only if it succeeds. */
async function inNewWorker(name: string, task: (worker: WorkerHandle<WorkbenchApi>) => Promise<void>): Promise<void> {
  keeper.claim();
  opening?.stop();
  const worker = (opening = new WorkerHandle<WorkbenchApi>(createWorkbench(), (crash) => {
    const { log } = lab.state;
    if (log?.worker !== worker) return;
    cancelFitting();
    lab.set({ warning: `${crash.message} The log was read again.` });
    void loadLog(log.source);
  }));
  lab.set({ loading: { name }, error: undefined, mapping: undefined });
  try {
    await task(worker);
  } catch (error) {
    if (!isCancelled(error)) lab.set({ error: messageOf(error) });
  }
  if (lab.state.log?.worker !== worker) worker.stop();
  if (opening !== worker) return;
  opening = reading = undefined;
  lab.set({ loading: undefined });
}

export function cancelLoading(): void {
  opening?.stop();
}

/** `linked` is given for a log that the link or the lab chose, and holds what comes with it. */
async function read(worker: WorkerHandle<WorkbenchApi>, source: LogSource, linked?: Partial<LabState>): Promise<void> {
  const name = nameOf(source);
  reading = source;
  let shownAt = -Infinity;
  const onProgress = (share: number): void => {
    // Reading needs every core. Its last steps and the split leave one free for the files' digests.
    if (share > LAST_SHARE) void logIdOf(source);
    if (opening !== worker || performance.now() < shownAt + REDRAW_INTERVAL) return;
    shownAt = performance.now();
    lab.set({ loading: { name, share } });
  };
  const summary = await worker.call(async (workbench) => workbench.load(source, proxy(onProgress)));
  if ('needsMapping' in summary)
    return lab.set({ mapping: { source: source as FileSource, table: summary.needsMapping } });

  const previous = lab.state.log;
  lab.set({
    log: { source, summary, worker, logId: logIdOf(source) },
    entries: [],
    split: undefined,
    verdict: undefined,
    picked: undefined,
    ...linked,
  });
  const isAnother = previous && !linked && !keeper.state.wanted;
  keepWork(Boolean(linked) && 'sample' in source);
  if (isAnother) setHash(PLACES_IN_LOG);
  void fitAll();
  previous?.worker.stop();
  // A sample's button may stand far down the first page.
  if (!previous) scrollTo(0, 0);
}

export function loadLog(source: LogSource): Promise<void> {
  return inNewWorker(nameOf(source), (worker) => read(worker, source));
}

function reopen({ source, savedFile, ranking }: ClickWork): Promise<void> {
  return inNewWorker(source ? nameOf(source) : (savedFile ?? ranking![0]).name, async (worker) => {
    const summary = savedFile && (await worker.call((workbench) => workbench.describeSaved(savedFile)));
    const beside = { saved: summary ? { file: savedFile, summary } : undefined, ranking };
    const [logId, shownId] = await worker.call(() => Promise.all([source && logIdOf(source), lab.state.log?.logId]));
    if (source && (!logId || logId !== shownId)) return read(worker, source, beside);
    if (!source) dropLog();
    lab.set(beside);
    keepWork();
    void fitAll();
  });
}

export function sourceOf(files: File[], options: ReadOptions = {}): FileSource {
  // x.train.tsv beside x.test.tsv is meant as a split.
  const isTest = ({ name }: File): boolean =>
    /test/i.test(name) && files.some((other) => other.name === name.replace(/test/i, 'train'));
  return { files: files.filter((file) => !isTest(file)), testFiles: files.filter(isTest), labelFiles: [], options };
}

/** Tests a ranking on the open log, or on the next one. None takes it away. */
export function openRanking(ranking: File[] | undefined): void {
  lab.set({ ranking });
  setHash({ bench: null, view: 'evaluate', 'test-independent': null });
  keepWork(true);
}

const MOST_PROBED = { files: 8, bytes: 50e6 };

/** A table of scores may hold labels, so it counts as a ranking only where one is asked for. Topics come with their run. */
async function rankingAmong(files: File[], worker: WorkerHandle<WorkbenchApi>): Promise<File[]> {
  const isAsked = Boolean(lab.state.log) && readHash().get('view') === 'evaluate';
  // A look into each part of a large log, or into its archive, would slow its opening.
  const isFew = files.length <= MOST_PROBED.files && files.every(({ size }) => size < MOST_PROBED.bytes);
  if (!isAsked && !(isFew && (lab.state.log || files.length > 1))) return [];
  const kinds = await Promise.all(files.map((file) => worker.call((workbench) => workbench.rankingIn(file))));
  const found = files.filter((_, at) => kinds[at] === 'surely' || (isAsked && kinds[at] === 'maybe'));
  return found.length ? [...found, ...files.filter((_, at) => kinds[at] === 'topics')] : [];
}

/** What a file that is no log adds to the open one, by the name of the error that says so. */
const ADDITIONS: Partial<Record<string, 'labelFiles' | 'titleFiles'>> = {
  OnlyLabels: 'labelFiles',
  OnlyTitles: 'titleFiles',
};

/** Opens what the user dropped or picked: a log, a saved mapping or experiment, a ranking, or several of these. */
export function openFiles(files: File[]): Promise<void> {
  // Labels or a saved experiment join a log that is still being read.
  const interrupted = reading;
  const unmapped = lab.state.mapping?.source;
  return inNewWorker(files[0].name, async (worker) => {
    let logs: File[] = [];
    let mapping: LabState['nextMapping'];
    for (const file of files) {
      const summary = await worker.call((workbench) => workbench.describeSaved(file));
      const options = await worker.call((workbench) => workbench.mappingIn(file));
      if (summary) lab.set({ saved: { file, summary } });
      else if (options) mapping = { name: file.name, options };
      else logs.push(file);
    }
    const ranking = await rankingAmong(logs, worker);
    logs = logs.filter((file) => !ranking.includes(file));
    if (ranking.length) lab.set({ ranking });
    if (ranking.length && !logs.length && !mapping && !interrupted) return openRanking(ranking);
    if (logs.length) {
      const { options } = mapping ?? lab.state.nextMapping ?? {};
      lab.set({ nextMapping: undefined });
      return read(worker, sourceOf(logs, options)).catch((error: Error) => {
        const source = interrupted ?? lab.state.log?.source;
        const kind = ADDITIONS[error.name];
        if (!kind || !source || 'sample' in source) throw error;
        return read(worker, { ...source, [kind]: [...(source[kind] ?? []), ...logs] });
      });
    }
    if (mapping) {
      const source = interrupted ?? unmapped ?? lab.state.log?.source;
      return source && 'files' in source
        ? read(worker, { ...source, options: mapping.options })
        : lab.set({ nextMapping: mapping });
    }
    if (interrupted) return read(worker, interrupted);
    void fitAll();
    keepWork(true);
  });
}

const EXAMPLE = ['searches.csv.gz', 'products.csv', 'new-ranking.csv'];

/** The simulated export of the manual's walk-through. */
export function openExample(): Promise<void> {
  const fetched = async (name: string): Promise<File> => {
    const response = await fetch(`example/${name}`);
    if (!response.ok) throw new Error(`The example's file ${name} could not be loaded (status ${response.status}).`);
    return new File([await response.blob()], name);
  };
  return inNewWorker(EXAMPLE[0], async (worker) => {
    const [log, titles, ranking] = await Promise.all(EXAMPLE.map(fetched));
    await read(worker, { ...sourceOf([log]), titleFiles: [titles], isSimulated: true }, { ranking: [ranking] });
  });
}

export function closeRanking(): void {
  lab.set({ ranking: undefined });
  keepWork();
}

export function closeSaved(): void {
  lab.set({ saved: undefined });
  void fitAll();
  keepWork();
}

function dropLog(): void {
  const { log } = lab.state;
  lab.set({
    log: undefined,
    ranking: undefined,
    entries: [],
    split: undefined,
    verdict: undefined,
    settingsError: undefined,
    isRunning: false,
  });
  // With no log, this only stops what runs.
  void fitAll();
  log?.worker.stop();
}

export function closeLog(): void {
  keeper.claim();
  cancelLoading();
  dropLog();
  keepWork();
  setHash({ view: null, ...PLACES_IN_LOG });
}
